"""`mzbayes correlate`."""

from pathlib import Path

import click

from mzbayes.cli.base import (
    INPUT_FILE,
    file_option,
    log_option,
    out_dir_option,
    samples_option,
    stage,
)
from mzbayes.cli.job import Job
from mzbayes.settings.correlate import CorrelateSettings


@stage("correlate", settings=CorrelateSettings)
@click.argument("features", type=INPUT_FILE)
@file_option("--rankings", "Rankings, to pick one feature per annotated compound.")
@samples_option
@out_dir_option
@log_option
def command(
    job: Job,
    features: Path,
    rankings: Path | None,
    samples: Path | None,
    out_dir: Path,
    settings: CorrelateSettings,
) -> None:
    """Correlate features across samples, and compare groups of samples.

    FEATURES is the output of `mzbayes features`. Writes correlations.tsv and, with a sample sheet,
    statistics.tsv.
    """
    from mzbayes.features import read_sample_sheet, sample_columns
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.statistics import compare_groups, correlate_features, write_statistics
    from mzbayes.tables.schemas import FEATURES, RANKINGS

    job.log.read_from("features", features)
    table = read_stage_table(features, FEATURES)
    ranked = read_stage_table(rankings, RANKINGS) if rankings else None
    sheet = read_sample_sheet(samples, sample_columns(table), job.log) if samples else None
    statistics = None if sheet is None else compare_groups(table, sheet, settings, job.log)
    correlations = correlate_features(table, settings, rankings=ranked, samples=sheet, log=job.log)
    with job.writing() as outputs:
        write_statistics(correlations, statistics, outputs, out_dir)
