"""`mzbayes connect`."""

from pathlib import Path

import click

from mzbayes.cli.base import (
    INPUT_FILE,
    database_option,
    features_option,
    log_option,
    output_option,
    parameters_option,
    stage,
)
from mzbayes.cli.job import Job
from mzbayes.settings.connect import ConnectSettings


@stage("connect", settings=ConnectSettings)
@click.argument("candidates", type=INPUT_FILE)
@features_option
@output_option
@database_option
@parameters_option
@log_option
def command(job: Job, candidates: Path, features: Path, settings: ConnectSettings) -> None:
    """Find the adduct, isotope and biochemical links between candidates, and their pathways.

    CANDIDATES is the output of `mzbayes match`.
    """
    from mzbayes.connectivity import connect_candidates
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.tables.schemas import CANDIDATES, FEATURES

    tables = read_stage_table(candidates, CANDIDATES), read_stage_table(features, FEATURES)
    job.write(connect_candidates(*tables, job.database(), settings, job.log, job.parameters()))
