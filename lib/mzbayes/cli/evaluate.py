"""`mzbayes evaluate`"""

from pathlib import Path

import click

from mzbayes.cli.base import (
    INPUT_FILE,
    file_option,
    log_option,
    out_dir_option,
    stage,
)
from mzbayes.cli.job import Job
from mzbayes.settings.evaluate import EvaluateSettings


@stage("evaluate", settings=EvaluateSettings)
@click.argument("rankings", type=INPUT_FILE)
@file_option(
    "--identities",
    "Known identities: a feature's id, and its compound id, KEGG id, InChIKey, name or formula.",
    required=True,
)
@file_option(
    "--database",
    "The database that was annotated with. For a compound that it lacks, unknown then counts as right.",
)
@out_dir_option
@log_option
def command(job: Job, rankings: Path, identities: Path, out_dir: Path, settings: EvaluateSettings) -> None:
    """Measure the accuracy and calibration of rankings against known identities.

    Writes metrics.tsv, calibration.tsv, calibration.png, calibration.pdf, evaluated_features.tsv and
    run.json.
    """
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.tables.schemas import RANKINGS
    from mzbayes.validation.evaluation import evaluate, read_labels
    from mzbayes.validation.evaluation.writing import write_evaluation

    ranked, labels = read_stage_table(rankings, RANKINGS), read_labels(identities)
    result = evaluate(ranked, labels, settings, job.database() if job.options["database"] else None, job.log)
    job.log.read_from("rankings", rankings)
    job.log.read_from("identities", identities)
    with job.writing(run_json=True) as outputs:
        write_evaluation(result, outputs, out_dir)
