"""The groups export of El-MAVEN and MAVEN."""

from dataclasses import replace

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout, columns_up_to
from mzbayes.files.grid import Grid
from mzbayes.files.user_tables import find_column

LAST_DESCRIPTIVE = ("medRt", "maxQuality", "compoundId", "formula", "expectedRtDiff", "ppmDiff", "parent")


def read(grid: Grid) -> Layout | None:
    header = grid.row_with("medMz", "medRt")
    if header is None:
        return None
    table = grid.table(header)
    layout = guess(table, "an El-MAVEN export")
    # An optional row below the header names each sample's set.
    if len(table) and layout.mz and not table[layout.mz].iloc[0]:
        classes = {str(column): (label,) for column, label in table.iloc[0].items()}
        layout = replace(layout, table=table.iloc[1:], classes=classes)
    return replace(
        layout,
        id=find_column(table, "groupId", "id"),
        rt_unit="minutes",
        adduct=find_column(table, "adductName"),
        isotope=find_column(table, "isotopeLabel", "note"),
        descriptive=columns_up_to(table, *LAST_DESCRIPTIVE),
    )
