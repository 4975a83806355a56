"""Annotations in the formats of other tools."""

from pathlib import Path

import pandas as pd

from mzbayes.files.outputs import Outputs
from mzbayes.results.exports.mztab import write_mztab
from mzbayes.results.exports.w4m import variable_metadata, write_variable_metadata
from mzbayes.runlog import RunLog

__all__ = ["variable_metadata", "write_exports", "write_mztab", "write_variable_metadata"]


def write_exports(
    ranked: tuple[pd.DataFrame, pd.DataFrame],
    features: pd.DataFrame | None,
    sheet: pd.DataFrame | None,
    outputs: Outputs,
    folder: Path,
    log: RunLog,
    mztab: bool = True,
    metadata: Path | None = None,
) -> None:
    """Of rankings and annotations: mzTab-M, and with W4M's variableMetadata a copy that holds them."""
    if mztab:
        write_mztab(outputs.path(folder / "annotations.mztab"), *ranked, features, sheet, log)
    if metadata:
        extended = variable_metadata(metadata, ranked[1], features, log)
        write_variable_metadata(extended, outputs.path(folder / "variableMetadata.tsv"))
