"""Workflow4Metabolomics' variableMetadata. Its intensities are always in the dataMatrix."""

from dataclasses import replace

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout
from mzbayes.files.grid import Grid


def read(grid: Grid) -> Layout | None:
    header = grid.row_with_any(["variableMetadata"], ["name", "namecustom"])
    if header is None:
        return None
    table = grid.table(header)
    layout = guess(table, "a W4M table", allows_massless_rows=True)
    return replace(layout, id=str(table.columns[0]), samples={}, expects_companion=True)
