"""What a format's reader finds out about a file."""

from dataclasses import dataclass, field

import pandas as pd

from mzbayes.files.user_tables import find_column


@dataclass(frozen=True, kw_only=True)
class Layout:
    """A table of text cells with one row per feature, and which of its columns mean what."""

    title: str
    table: pd.DataFrame
    mz: str | None
    id: str | None = None
    rt: str | None = None
    # seconds or minutes, where the header or the format settles it.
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
    remarks: tuple[str, ...] = ()


def columns_after(table: pd.DataFrame, *names: str) -> list[str]:
    """The columns to the right of all those that have one of these names."""
    found = filter(None, (find_column(table, name) for name in names))
    columns = list(table.columns)
    return columns[max(map(columns.index, found), default=-1) + 1 :]


def named_as_they_are(columns: list[str]) -> dict[str, str]:
    return {column: column for column in columns}
