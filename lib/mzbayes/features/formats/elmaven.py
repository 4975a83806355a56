"""The groups export of El-MAVEN and MAVEN."""

from dataclasses import replace

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout, columns_up_to
from mzbayes.files.grid import Grid
from mzbayes.files.user_tables import find_column

LAST_DESCRIPTIVE = ("medRt", "maxQuality", "compoundId", "formula", "expectedRtDiff", "ppmDiff", "parent")


def read(grid: Grid) -> Layout | None:
    if (table := grid.table_with(["medMz", "medRt"])) is None:
        return None
    return replace(
        guess(table, "an El-MAVEN export"),
        id=find_column(table, "groupId", "id"),
        rt_unit="minutes",
        adduct=find_column(table, "adductName"),
        isotope=find_column(table, "isotopeLabel", "note"),
        descriptive=columns_up_to(table, *LAST_DESCRIPTIVE),
    )
