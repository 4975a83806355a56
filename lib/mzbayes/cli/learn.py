"""`mzbayes learn`."""

from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, OUTPUT_FILE, database_option, log_option, output_option, stage
from mzbayes.files.outputs import Outputs
from mzbayes.runlog import RunLog
from mzbayes.settings.learn import LearnSettings


@stage("learn", settings=LearnSettings)
@click.argument("confirmed", type=INPUT_FILE)
@database_option
@click.option(
    "--features",
    type=INPUT_FILE,
    help="The feature table of the run, in which to find the compounds' times and ion forms.",
)
@output_option
@click.option("--summary", type=OUTPUT_FILE, help="Write what became of each listed compound to this table.")
@log_option
def command(
    confirmed: Path,
    database: Path | None,
    features: Path | None,
    output: Path,
    summary: Path | None,
    log_path: Path | None,
    settings: LearnSettings,
    log: RunLog,
) -> None:
    """Write a new database that knows what your laboratory has confirmed.

    CONFIRMED is annotations.tsv cut down to the rows that you trust, a table of identities, or a list of
    standards. The new reference file has their times, ion forms and raised priors; --database is not changed.
    """
    from mzbayes.database import load_database, write_database
    from mzbayes.database.learn import learn
    from mzbayes.database.standards import read_standards
    from mzbayes.features import read_features
    from mzbayes.files.stage_tables import write_stage_table
    from mzbayes.settings.features import FeatureSettings

    log.read_from("confirmed", confirmed)
    listed = read_standards(confirmed)
    reading = FeatureSettings(polarity=settings.polarity, rt_unit=settings.rt_unit)
    run = read_features(features, reading, log=log) if features else None
    learned = learn(load_database(database, log), listed, settings, run, log)
    with Outputs(protect=[confirmed, database, features]) as outputs:
        write_database(learned.database, outputs.path(output))
        if summary:
            write_stage_table(learned.summary, outputs.path(summary))
        outputs.add_log(log, log_path)
