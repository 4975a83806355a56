"""recetox-aplcms. Its metadata table marks the samples that hold a feature with 1, and has no intensities."""

import re
from dataclasses import replace

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout, columns_after, samples_matching
from mzbayes.files.grid import Grid

TITLE = "a recetox-aplcms table"
INTENSITY = re.compile(r"(?P<sample>.+)_intensity", re.IGNORECASE)


def read(grid: Grid) -> Layout | None:
    header = grid.row_with("mz", "mzmin", "mzmax", "rt")
    if header is None:
        return None
    table = grid.table(header)
    # Early versions have one table, with a time and an intensity for each sample.
    samples = samples_matching(list(table.columns), INTENSITY)
    if samples and all(f"{name}_rt" in table for name in samples.values()):
        return replace(guess(table, TITLE), rt_unit="seconds", samples=samples)
    if grid.row_with("id", "npeaks") != header:
        return None
    flags = columns_after(table, "npeaks")
    if not flags or not all(table[column].str.fullmatch(r"[01]([.,]0)?").all() for column in flags):
        return None
    return replace(guess(table, TITLE), rt_unit="seconds", samples={}, expects_companion=True)
