"""Options and writing that the commands from `match` to `rank` share."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from mzbayes.cli.base import INPUT_FILE
from mzbayes.files.outputs import Outputs
from mzbayes.runlog import RunLog

if TYPE_CHECKING:
    import pandas as pd

MZTAB = "annotations.mztab"
VARIABLE_METADATA = "variableMetadata.tsv"

features_option = click.option(
    "--features", type=INPUT_FILE, required=True, help="The feature table that `mzbayes match` was given."
)
first_pass_option = click.option(
    "--first-pass", type=INPUT_FILE, help="The rankings of a first pass, for a model that learns from them."
)
identities_option = click.option(
    "--identities",
    type=INPUT_FILE,
    help="Confirmed identities to fix for this run: a column `id`, and compound_id, kegg, inchikey or name.",
)


def write_result(
    table: "pd.DataFrame", output: Path, log: RunLog, log_path: Path | None, inputs: Iterable[Path | None]
) -> None:
    from mzbayes.files.stage_tables import write_stage_table

    with Outputs(protect=inputs) as outputs:
        write_stage_table(table, outputs.path(output))
        outputs.add_log(log, log_path)
