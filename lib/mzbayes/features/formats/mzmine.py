"""MZmine's legacy CSV, which is also its export for GNPS, and the full export of versions 3 and 4."""

import re
from dataclasses import replace

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout, samples_matching
from mzbayes.files.grid import Grid
from mzbayes.files.user_tables import find_column

TITLE = "an MZmine table"
LEGACY_MEASURES = tuple(
    re.compile(rf"(?P<sample>.+?)([ ._]filtered)?[ ._]Peak[ ._]{measure}", re.IGNORECASE)
    for measure in ("area", "height")
)
FULL_MEASURES = tuple(
    re.compile(rf"datafile[:.](?P<sample>.+)[:.]{measure}", re.IGNORECASE) for measure in ("area", "height")
)
# What is said of the row as a whole, and the other measures of each sample.
LEGACY_DESCRIPTIVE = re.compile(r"row\W|.*\Wpeak\W|partners|identified.by|auto.MS2", re.IGNORECASE)


def read_legacy(grid: Grid) -> Layout | None:
    if (table := grid.table_with(["row m/z"])) is None:
        return None
    columns = list(table.columns)
    return replace(
        guess(table, TITLE),
        id=find_column(table, "row ID"),
        rt_unit="minutes",
        samples=samples_matching(columns, *LEGACY_MEASURES) or None,
        descriptive=tuple(filter(LEGACY_DESCRIPTIVE.match, columns)),
    )


def read_full(grid: Grid) -> Layout | None:
    rows = (row for row, keys in enumerate(grid.head_keys) if "mz" in keys and _has_files(grid.head[row]))
    header = next(rows, None)
    if header is None:
        return None
    table = grid.table(header)
    return replace(
        guess(table, TITLE),
        rt_unit="minutes",
        adduct=find_column(
            table, "ion_identities:ion_identities", "ion_identities:iin_ion", "ion_identities"
        ),
        isotope=None,
        samples=samples_matching(list(table.columns), *FULL_MEASURES),
    )


def _has_files(cells: list[str]) -> bool:
    return any(cell[:9].lower() in ("datafile:", "datafile.") for cell in cells)
