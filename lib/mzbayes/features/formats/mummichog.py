"""The peak lists of mummichog and of MetaboAnalyst's functional analysis: m/z values with statistics."""

from dataclasses import replace

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout
from mzbayes.files.grid import Grid
from mzbayes.files.user_tables import find_column

# An m/z, a time, two statistics, and a mode or an identifier.
MAX_COLUMNS = 6


def read(grid: Grid) -> Layout | None:
    header = grid.row_with_any(["m/z", "p-value"], ["m/z", "t-score"])
    if header is None or sum(map(bool, grid.head[header])) > MAX_COLUMNS:
        return None
    layout = guess(grid.table(header), "a mummichog peak list")
    return replace(layout, id=layout.id or find_column(layout.table, "CompoundID_from_user"))
