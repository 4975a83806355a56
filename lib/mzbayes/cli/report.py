"""`mzbayes report`."""

from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, log_option, out_dir_option, stage
from mzbayes.cli.network import pathways_option, statistics_option
from mzbayes.files.outputs import Outputs
from mzbayes.runlog import RunLog, read_logs
from mzbayes.settings.report import ReportSettings


@stage("report", settings=ReportSettings)
@click.argument("rankings", type=INPUT_FILE)
@click.option("--annotations", type=INPUT_FILE, required=True, help="annotations.tsv from `mzbayes rank`.")
@pathways_option
@click.option("--network", type=INPUT_FILE, help="network.cyjs from `mzbayes network`.")
@statistics_option
@click.option(
    "--run",
    "runs",
    type=INPUT_FILE,
    multiple=True,
    help="run.json, or a stage's --log file, for warnings, settings and convergence. May be repeated.",
)
@out_dir_option
@log_option
def command(
    rankings: Path,
    annotations: Path,
    pathways: Path | None,
    network: Path | None,
    statistics: Path | None,
    runs: tuple[Path, ...],
    out_dir: Path,
    log_path: Path | None,
    settings: ReportSettings,
    log: RunLog,
) -> None:
    """Write one self-contained page of the results, and its figures.

    RANKINGS is rankings.tsv. Writes report.html, figures.pdf and figures/*.png.
    """
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.pathways.schemas import PATHWAYS
    from mzbayes.results.network.json_formats import read_cyjs
    from mzbayes.results.report import build_report, write_report
    from mzbayes.results.tables import STATISTICS, read_optional
    from mzbayes.schemas import ANNOTATIONS, RANKINGS

    # Kept apart from `log`, so that earlier stages' warnings are not printed a second time.
    history = read_logs(runs)
    report = build_report(
        read_stage_table(rankings, RANKINGS),
        read_stage_table(annotations, ANNOTATIONS),
        settings,
        pathways=read_optional(pathways, PATHWAYS),
        network=read_cyjs(network) if network else None,
        statistics=read_optional(statistics, STATISTICS),
        log=history,
    )
    with Outputs(protect=[rankings, annotations, pathways, network, statistics, *runs]) as outputs:
        write_report(report, outputs, out_dir)
        outputs.add_log(history, log_path)
