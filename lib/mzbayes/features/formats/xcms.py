"""The peak tables and reports of xcms, XCMS Online and CAMERA."""

from dataclasses import replace

import numpy as np

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout, columns_after, columns_named
from mzbayes.files.grid import Grid
from mzbayes.files.numerals import try_numbers
from mzbayes.files.user_tables import find_column

# What XCMS Online adds, and CAMERA in an export for GNPS.
DESCRIPTIVE = ("mean1", "sd1", "mean2", "sd2", "partners", "identified by n=", "auto MS2 verify")


def read(grid: Grid) -> Layout | None:
    if (table := grid.table_with(["mzmed"], ["mz", "npeaks"], ["mz", "pcgroup"])) is None:
        return None
    layout = guess(table, "a CAMERA peak list" if find_column(table, "pcgroup") else "an xcms table")
    return replace(layout, descriptive=(*_class_counts(layout, grid), *columns_named(table, *DESCRIPTIVE)))


def _class_counts(layout: Layout, grid: Grid) -> list[str]:
    """After `npeaks` come counts of the samples of each class, which add up to no more than it."""
    table = layout.table
    npeaks = find_column(table, "npeaks")
    if npeaks is None:
        return []
    left = try_numbers(table, npeaks, grid.path)[0]
    counts = []
    for column in columns_after(table, npeaks):
        values = try_numbers(table, column, grid.path)[0]
        left = left - values
        if not np.all((values == values.round()) & (values >= 0) & (left >= 0)):
            break
        counts.append(column)
    return counts
