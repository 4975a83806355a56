"""`mzbayes retention`."""

from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, database_option, log_option, output_option, stage
from mzbayes.files.outputs import Outputs
from mzbayes.runlog import RunLog
from mzbayes.settings.retention import RetentionSettings

standards_option = click.option(
    "--standards",
    type=INPUT_FILE,
    help="Times of standards, measured with this method: a table that names each compound, with a column rt.",
)
descriptors_option = click.option(
    "--descriptors",
    type=INPUT_FILE,
    help="Your own descriptors to predict retention from: one row per compound, with columns of numbers.",
)
predicted_times_option = click.option(
    "--predicted-times",
    type=INPUT_FILE,
    help="Times that another program predicted for this method: a compound, rt and optionally sd.",
)


@stage("retention", settings=RetentionSettings)
@click.argument("candidates", type=INPUT_FILE)
@database_option
@standards_option
@click.option(
    "--rankings",
    type=INPUT_FILE,
    help="Rankings of a first pass, whose confident annotations train the model.",
)
@descriptors_option
@predicted_times_option
@output_option
@log_option
def command(
    candidates: Path,
    database: Path | None,
    standards: Path | None,
    rankings: Path | None,
    descriptors: Path | None,
    predicted_times: Path | None,
    output: Path,
    log_path: Path | None,
    settings: RetentionSettings,
    log: RunLog,
) -> None:
    """Give candidates their retention times: measured for standards, and predicted for the rest.

    CANDIDATES is the output of `mzbayes match`. Give the result to `mzbayes priors`.
    """
    from mzbayes.database import load_database
    from mzbayes.files.stage_tables import read_stage_table, write_stage_table
    from mzbayes.priors.retention import predict_retention, read_retention_inputs
    from mzbayes.schemas import CANDIDATES, RANKINGS

    own = {"standards": standards, "descriptors": descriptors, "predicted_times": predicted_times}
    for role, path in own.items():
        if path:
            log.read_from(role, path)
    table = read_stage_table(candidates, CANDIDATES)
    first_pass = read_stage_table(rankings, RANKINGS) if rankings else None
    reference = load_database(database, log)
    if not any(own.values()) and first_pass is None and reference.observations.empty:
        log.note(
            "There is no time to go on; give --standards, --rankings or a database from `mzbayes learn`."
        )
    times = predict_retention(table, reference, settings, read_retention_inputs(**own), first_pass, log)
    with Outputs(protect=[candidates, database, rankings, *own.values()]) as outputs:
        write_stage_table(times, outputs.path(output))
        outputs.add_log(log, log_path)
