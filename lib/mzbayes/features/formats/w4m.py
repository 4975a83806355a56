"""Workflow4Metabolomics' variableMetadata. Its intensities are in the dataMatrix, whatever its columns look like."""

from dataclasses import replace

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout
from mzbayes.files.grid import Grid


def read(grid: Grid) -> Layout | None:
    header = grid.row_with_any(["variableMetadata"], ["name", "namecustom"])
    if header is None:
        return None
    table = grid.table(header)
    return replace(
        guess(table, "a W4M table"),
        id=str(table.columns[0]),
        samples={},
        expects_companion=True,
        allows_massless_rows=True,
    )
