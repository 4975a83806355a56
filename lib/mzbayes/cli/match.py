"""`mzbayes match`."""

from pathlib import Path

import click

from mzbayes.cli.base import (
    INPUT_FILE,
    database_option,
    file_option,
    log_option,
    output_option,
    parameters_option,
    stage,
)
from mzbayes.cli.job import Job
from mzbayes.settings.match import MatchSettings


@stage("match", settings=MatchSettings)
@click.argument("features", type=INPUT_FILE)
@output_option
@database_option
@parameters_option
@file_option("--first-pass", "The rankings of a first pass, for a model that learns from them.")
@log_option
def command(job: Job, features: Path, first_pass: Path | None, settings: MatchSettings) -> None:
    """List the compounds, ion forms and isotopologues that each feature could be.

    FEATURES is the output of `mzbayes features`. The model and the accuracy that are chosen here
    travel with the candidates to the later stages.
    """
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.matching import FIRST_PASS_COLUMNS, match_features
    from mzbayes.tables.schemas import FEATURES, RANKINGS

    table = read_stage_table(features, FEATURES)
    draft = read_stage_table(first_pass, RANKINGS, FIRST_PASS_COLUMNS) if first_pass else None
    job.write(match_features(table, job.database(), settings, draft, job.log, job.parameters()))
