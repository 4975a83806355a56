"""Any table with one header row and one row per feature. Other readers start from this one's guesses."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from mzbayes.errors import InputError
from mzbayes.features import headers
from mzbayes.features.layout import Layout
from mzbayes.features.polarity import polarity_word
from mzbayes.files.grid import Grid, name_key
from mzbayes.files.header_row import find_header
from mzbayes.files.user_tables import find_column, is_missing

LABEL_ROW_NAMES = ("label", "class", "group", "condition", "type", "sampletype")
JUDGED_ROWS = 1000

_NUMBER = r"[+-]?[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?"


def read(grid: Grid, named: Sequence[str] = ()) -> Layout:
    header = header_row(grid, named)
    layout = guess(grid.table(header), "a plain table")
    if layout.mz is None and any(re.fullmatch(r"\d+[.,]\d{3,}", cell) for cell in grid.head[header][:3]):
        raise InputError(
            f"{grid.path.name} has no header; add a first row that names its columns, such as id, mz and rt."
        )
    return replace(_checked_for_alignment(layout), adducts_are_stated=True)


def header_row(grid: Grid, named: Sequence[str] = ()) -> int:
    return find_header(
        grid, [*named, *headers.MASS_KEYS, *headers.ID_NAMES, "rt", "retention time", "sample"]
    )


def guess(table: pd.DataFrame, title: str, allows_massless_rows: bool = False) -> Layout:
    """Columns by their usual names."""
    mz = find_column(table, *headers.MZ_NAMES, *headers.NEUTRAL_NAMES, *headers.UNCLEAR_MASS_NAMES)
    rt = headers.find_time(list(table.columns))
    masses, settled = mass_kind(mz or "")
    head = table.head(JUDGED_ROWS)
    polarity = find_column(table, *headers.POLARITY_NAMES)
    if polarity and not any(map(polarity_word, head[polarity].unique())):
        polarity = None
    group = find_column(table, *headers.GROUP_NAMES)
    if group and name_key(group) == "group" and not _are_labels(table[group]):
        group = None
    adduct, isotope = (
        column if column and (is_missing(head[column]).all() or not is_numeric(head[column])) else None
        for column in (find_column(table, *headers.ADDUCT_NAMES), find_column(table, *headers.ISOTOPE_NAMES))
    )
    layout = Layout(
        title=title,
        table=table,
        id=_find_id(table, (mz, rt, polarity, group, adduct, isotope)),
        mz=mz,
        masses=masses,
        masses_settled=settled,
        rt=rt,
        polarity=polarity,
        group=group,
        adduct=adduct,
        isotope=isotope,
        allows_massless_rows=allows_massless_rows,
    )
    return layout if allows_massless_rows else without_label_row(layout)


def mass_kind(header: str) -> tuple[str, bool]:
    """Whether a header means `mz` or `neutral` masses, and whether it is clear about that."""
    key = name_key(header)
    if key in map(name_key, headers.NEUTRAL_NAMES) or "neutral" in key:
        return "neutral", True
    if key in map(name_key, headers.UNCLEAR_MASS_NAMES):
        return "neutral", False
    return "mz", key in headers.MASS_KEYS or "mz" in key


def without_label_row(layout: Layout) -> Layout:
    """Reads a row of words below the header: the samples' classes, as MetaboAnalyst asks for, or units."""
    table = layout.table
    if len(table) < 2 or layout.mz is None:
        return layout
    first = table.iloc[0]
    is_labelled = name_key(first.iloc[0]) in LABEL_ROW_NAMES
    if re.search("[0-9]", first[layout.mz]) or (not is_labelled and first.str.fullmatch(_NUMBER).any()):
        return layout
    return replace(
        layout,
        table=table.iloc[1:],
        classes={str(column): (label,) for column, label in first.items()},
        rt_unit=(layout.rt and headers.time_unit(first[layout.rt])) or layout.rt_unit,
        notes=(*layout.notes, f"has classes or units below its header, in row {table.index[0]}."),
    )


def is_numeric(cells: "pd.Series[str]") -> bool:
    return bool(cells[~is_missing(cells)].str.fullmatch(_NUMBER).all())


def _checked_for_alignment(layout: Layout) -> Layout:
    """A list of every sample's own peaks names the sample in a column, and has each feature many times."""
    table = layout.table
    column = find_column(table, "sample", "sample_name", "sample_id", "filename", "data set")
    if column is None or (is_numeric(table[column]) and find_column(table, "into", "area") is None):
        return layout
    warning = (
        f"seems to list each sample's peaks apart (column '{column}'), so a feature occurs many times; "
        "give the aligned table, with one column per sample."
    )
    return replace(layout, descriptive=(column,), warnings=(warning,) if table[column].nunique() > 1 else ())


def _are_labels(cells: "pd.Series[str]") -> bool:
    """Words or small whole numbers, as against the intensities of a sample that is named `group`."""
    filled = cells[~is_missing(cells)]
    if not is_numeric(filled):
        return True
    whole = filled.str.extract(r"^-?([0-9]{1,9})(?:[.,]0)?$", expand=False).astype(float)
    return bool((whole <= max(100, 10 * len(cells))).all())


def _find_id(table: pd.DataFrame, taken: Sequence[str | None]) -> str | None:
    named = find_column(table, *headers.ID_NAMES)
    if named is not None or table.columns.empty:
        return named
    first = str(table.columns[0])
    # Columns that R, pandas and spreadsheets make of row names.
    unnamed = first if re.fullmatch(r"|x1?|v1|unnamed0|rownames?|1", name_key(first)) else None
    weak = find_column(table, *headers.WEAK_ID_NAMES)
    leading = first if not is_numeric(table[first].head(JUDGED_ROWS)) else None
    order = (
        (weak, unnamed) if name_key(weak or "") == "name" and is_numeric(table[first]) else (unnamed, weak)
    )
    for column in (*order, leading):
        if column is not None and column not in taken:
            cells = table[column]
            if column == unnamed or ((cells != "").all() and cells.nunique() >= len(cells) / 2):
                return column
    return None
