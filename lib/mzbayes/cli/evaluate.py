"""`mzbayes evaluate`"""

from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, log_option, out_dir_option, stage
from mzbayes.runlog import RunLog
from mzbayes.settings.evaluate import EvaluateSettings


@stage("evaluate", settings=EvaluateSettings)
@click.argument("rankings", type=INPUT_FILE)
@click.option(
    "--identities",
    type=INPUT_FILE,
    required=True,
    help="Known identities: a feature's id, and its compound id, KEGG id, InChIKey, name or formula.",
)
@click.option(
    "--database",
    type=INPUT_FILE,
    help="The database that was annotated with. For a compound that it lacks, unknown then counts as right.",
)
@out_dir_option
@log_option
def command(
    rankings: Path,
    identities: Path,
    database: Path | None,
    out_dir: Path,
    log_path: Path | None,
    settings: EvaluateSettings,
    log: RunLog,
) -> None:
    """Measure the accuracy and calibration of rankings against known identities.

    Writes metrics.tsv, calibration.tsv, calibration.png, calibration.pdf, evaluated_features.tsv and
    run.json.
    """
    from mzbayes.database import load_database
    from mzbayes.files.outputs import Outputs
    from mzbayes.files.stage_tables import read_stage_table, write_stage_table
    from mzbayes.results.figure_files import save_figure
    from mzbayes.schemas import RANKINGS
    from mzbayes.validation.evaluation import evaluate, read_labels
    from mzbayes.validation.evaluation.plot import calibration_figure

    ranked, labels = read_stage_table(rankings, RANKINGS), read_labels(identities)
    result = evaluate(ranked, labels, settings, load_database(database, log) if database else None, log)
    log.read_from("rankings", rankings)
    log.read_from("identities", identities)
    with Outputs(protect=[rankings, identities, database]) as outputs:
        write_stage_table(result.metrics, outputs.path(out_dir / "metrics.tsv"))
        write_stage_table(result.calibration, outputs.path(out_dir / "calibration.tsv"))
        write_stage_table(result.features, outputs.path(out_dir / "evaluated_features.tsv"))
        save_figure(calibration_figure(result), outputs, out_dir / "calibration")
        outputs.add_log(log, out_dir / "run.json")
        outputs.add_log(log, log_path)
