"""Workflow4Metabolomics' variableMetadata. Its intensities are always in the dataMatrix."""

from dataclasses import replace

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout
from mzbayes.files.grid import Grid


def read(grid: Grid) -> Layout | None:
    if (table := grid.table_with(["variableMetadata"], ["name", "namecustom"])) is None:
        return None
    layout = guess(table, "a W4M table", allows_massless_rows=True)
    return replace(layout, id=str(table.columns[0]), samples={}, expects_companion=True)
