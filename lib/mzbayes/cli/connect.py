"""`mzbayes connect`."""

from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, database_option, log_option, output_option, stage
from mzbayes.cli.chain import features_option, write_result
from mzbayes.runlog import RunLog
from mzbayes.settings.connect import ConnectSettings


@stage("connect", settings=ConnectSettings)
@click.argument("candidates", type=INPUT_FILE)
@features_option
@output_option
@database_option
@log_option
def command(
    candidates: Path,
    features: Path,
    output: Path,
    database: Path | None,
    log_path: Path | None,
    settings: ConnectSettings,
    log: RunLog,
) -> None:
    """Find the adduct, isotope and biochemical links between candidates, and their pathways.

    CANDIDATES is the output of `mzbayes match`.
    """
    from mzbayes.connectivity import connect_candidates
    from mzbayes.database import load_database
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.schemas import CANDIDATES, FEATURES

    links = connect_candidates(
        read_stage_table(candidates, CANDIDATES),
        read_stage_table(features, FEATURES),
        load_database(database, log),
        settings,
        log,
    )
    write_result(links, output, log, log_path, [candidates, features, database])
