"""asari's feature tables."""

from dataclasses import replace

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout, columns_named
from mzbayes.files.grid import Grid

DESCRIPTIVE = ("parent_masstrack_id", "peak_area", "cSelectivity", "goodness_fitting", "detection_counts")


def read(grid: Grid) -> Layout | None:
    if (table := grid.table_with(["id_number", "mz", "rtime"])) is None:
        return None
    layout = guess(table, "an asari feature table")
    return replace(layout, rt_unit="seconds", descriptive=columns_named(layout.table, *DESCRIPTIVE))
