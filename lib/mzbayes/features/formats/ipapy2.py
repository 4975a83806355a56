"""ipaPy2's tables, before and after clustering, and those of the R package IPA."""

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout
from mzbayes.files.grid import Grid


def read(grid: Grid) -> Layout | None:
    header = grid.row_with("ids", "mzs", "RTs")
    return None if header is None else guess(grid.table(header), "an ipaPy2 table")
