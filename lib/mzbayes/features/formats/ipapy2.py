"""ipaPy2's tables, before and after clustering, and those of the R package IPA."""

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout
from mzbayes.files.grid import Grid


def read(grid: Grid) -> Layout | None:
    table = grid.table_with(["ids", "mzs", "RTs"])
    return None if table is None else guess(table, "an ipaPy2 table")
