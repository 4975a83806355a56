"""`mzbayes rank`."""

from pathlib import Path

import click

from mzbayes.cli.base import (
    INPUT_FILE,
    file_option,
    out_dir_option,
    samples_option,
    stage,
)
from mzbayes.cli.job import Job
from mzbayes.errors import InputError
from mzbayes.runlog import read_logs
from mzbayes.settings.rank import RankSettings


@stage("rank", settings=RankSettings)
@click.argument("posteriors", type=INPUT_FILE, nargs=-1, required=True)
@out_dir_option
@file_option("--logs", "An earlier stage's --log, to go into run.json. Repeatable.", multiple=True)
@click.option("--mztab", is_flag=True, help="Also write annotations.mztab, in mzTab-M.")
@file_option(
    "--variable-metadata",
    "The W4M variableMetadata that was annotated. variableMetadata.tsv adds the annotations to it.",
    "metadata",
)
@file_option("--features", "The feature table, for the exports' intensities and ids.")
@samples_option
def command(
    job: Job,
    posteriors: tuple[Path, ...],
    out_dir: Path,
    logs: tuple[Path, ...],
    mztab: bool,
    metadata: Path | None,
    features: Path | None,
    samples: Path | None,
    settings: RankSettings,
) -> None:
    """Rank the candidates, and give each feature's best annotation with its evidence.

    POSTERIORS are outputs of `mzbayes sample`; several, of the same problem, are pooled.
    Writes rankings.tsv, annotations.tsv and run.json.
    """
    from mzbayes.features import read_sample_sheet, sample_columns
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.results.exports import write_exports
    from mzbayes.results.rank import rank_candidates, write_rankings
    from mzbayes.results.rank.pooling import without_repeats
    from mzbayes.tables.schemas import FEATURES, POSTERIOR

    if samples and not features:
        raise InputError("--samples describes the columns of the feature table; give that with --features.")
    job.log.include(read_logs(logs))
    table = read_stage_table(features, FEATURES) if features else None
    sheet = (
        read_sample_sheet(samples, sample_columns(table), job.log) if samples and table is not None else None
    )
    ranked = rank_candidates(
        without_repeats(read_stage_table(path, POSTERIOR) for path in posteriors), settings, job.log
    )
    with job.writing(run_json=True) as outputs:
        write_rankings(*ranked, outputs, out_dir)
        write_exports(ranked, table, sheet, outputs, out_dir, job.log, mztab, metadata)
