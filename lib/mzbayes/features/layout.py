"""What a format's reader finds out about a file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

import pandas as pd

from mzbayes.files.grid import Grid
from mzbayes.files.user_tables import find_column


@dataclass(frozen=True, kw_only=True)
class Layout:
    """A table of text cells with one row per feature, and which of its columns mean what."""

    title: str
    table: pd.DataFrame
    mz: str | None
    id: str | None = None
    rt: str | None = None
    # seconds or minutes, where the format settles it. A unit in the header comes first.
    rt_unit: str | None = None
    # mz or neutral, and whether the header or the format settles that.
    masses: str = "mz"
    masses_settled: bool = True
    # The column that states each row's polarity.
    polarity: str | None = None
    group: str | None = None
    adduct: str | None = None
    isotope: str | None = None
    # Programs guess adducts; in a plain table they are the user's own statement.
    adducts_are_stated: bool = False
    # Column to sample name. None leaves it to be found from the other columns' names and values.
    samples: dict[str, str] | None = None
    # Columns that are known to be no samples.
    descriptive: tuple[str, ...] = ()
    # Column to the class and type that the file gives its sample, such as "Blank".
    classes: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # Lists of compounds may have rows without a measured mass.
    allows_massless_rows: bool = False
    # The format keeps its intensities in a second file.
    expects_companion: bool = False
    # Sentences that follow the file's name.
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def columns_named(table: pd.DataFrame, *names: str) -> tuple[str, ...]:
    found = (find_column(table, name) for name in names)
    return tuple(column for column in found if column is not None)


def columns_up_to(table: pd.DataFrame, *names: str) -> tuple[str, ...]:
    """The columns from the first to the last that has one of these names."""
    columns = tuple(table.columns)
    return columns[: max(map(columns.index, columns_named(table, *names)), default=-1) + 1]


def columns_after(table: pd.DataFrame, *names: str) -> list[str]:
    return list(table.columns[len(columns_up_to(table, *names)) :])


def samples_matching(columns: Sequence[str], *patterns: re.Pattern[str]) -> dict[str, str]:
    """The columns that fit the first pattern that any fits, each with the pattern's group `sample`."""
    for pattern in patterns:
        samples = {column: found["sample"] for column in columns if (found := pattern.fullmatch(column))}
        if samples:
            return samples
    return {}


def table_of_records(path: Path, records: Sequence[dict[str, str]], columns: Sequence[str]) -> pd.DataFrame:
    """A table for a format that has none. Its rows are numbered as the file's features are, from 1."""
    rows = ([record.get(column, "") for column in columns] for record in records)
    table = Grid.of_rows(path, chain([columns], rows)).table(0)
    return table.set_axis(table.index - 1)
