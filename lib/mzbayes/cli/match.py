"""`mzbayes match`."""

from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, database_option, log_option, output_option, stage
from mzbayes.cli.chain import first_pass_option, write_result
from mzbayes.runlog import RunLog
from mzbayes.settings.match import MatchSettings


@stage("match", settings=MatchSettings)
@click.argument("features", type=INPUT_FILE)
@output_option
@database_option
@first_pass_option
@log_option
def command(
    features: Path,
    output: Path,
    database: Path | None,
    first_pass: Path | None,
    log_path: Path | None,
    settings: MatchSettings,
    log: RunLog,
) -> None:
    """List the compounds, ion forms and isotopologues that each feature could be.

    FEATURES is the output of `mzbayes features`. The model and the accuracy that are chosen here
    travel with the candidates to the later stages.
    """
    from mzbayes.database import load_database
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.matching import FIRST_PASS_COLUMNS, match_features
    from mzbayes.schemas import FEATURES, RANKINGS

    if database:
        log.read_from("database", database)
    candidates = match_features(
        read_stage_table(features, FEATURES),
        load_database(database, log),
        settings,
        read_stage_table(first_pass, RANKINGS, FIRST_PASS_COLUMNS) if first_pass else None,
        log,
    )
    write_result(candidates, output, log, log_path, [features, database, first_pass])
