"""What the intensities say across samples: correlations, and differences between groups."""

from pathlib import Path

import pandas as pd

from mzbayes.files.outputs import Outputs
from mzbayes.files.stage_tables import write_stage_table
from mzbayes.statistics.comparison import compare_groups
from mzbayes.statistics.edges import correlate_features

__all__ = ["compare_groups", "correlate_features", "write_statistics"]


def write_statistics(
    correlations: pd.DataFrame, statistics: pd.DataFrame | None, outputs: Outputs, folder: Path
) -> None:
    write_stage_table(correlations, outputs.path(folder / "correlations.tsv"))
    if statistics is not None:
        write_stage_table(statistics, outputs.path(folder / "statistics.tsv"))
