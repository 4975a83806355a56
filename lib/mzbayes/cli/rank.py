"""`mzbayes rank`."""

from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, out_dir_option, samples_option, stage
from mzbayes.cli.chain import MZTAB, VARIABLE_METADATA
from mzbayes.errors import InputError
from mzbayes.files.outputs import Outputs
from mzbayes.runlog import RunLog, read_logs
from mzbayes.settings.rank import RankSettings


@stage("rank", settings=RankSettings)
@click.argument("posteriors", type=INPUT_FILE, nargs=-1, required=True)
@out_dir_option
@click.option(
    "--logs",
    type=INPUT_FILE,
    multiple=True,
    help="An earlier stage's --log, to go into run.json. Repeatable.",
)
@click.option("--mztab", is_flag=True, help=f"Also write {MZTAB}, in mzTab-M.")
@click.option(
    "--variable-metadata",
    "metadata",
    type=INPUT_FILE,
    help=f"The W4M variableMetadata that was annotated. {VARIABLE_METADATA} adds the annotations to it.",
)
@click.option("--features", type=INPUT_FILE, help="The feature table, for the exports' intensities and ids.")
@samples_option
def command(
    posteriors: tuple[Path, ...],
    out_dir: Path,
    logs: tuple[Path, ...],
    mztab: bool,
    metadata: Path | None,
    features: Path | None,
    samples: Path | None,
    settings: RankSettings,
    log: RunLog,
) -> None:
    """Rank the candidates, and give each feature's best annotation with its evidence.

    POSTERIORS are outputs of `mzbayes sample`; several, of the same problem, are pooled.
    Writes rankings.tsv, annotations.tsv and run.json.
    """
    from mzbayes.features import read_sample_sheet, sample_columns
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.results.exports import variable_metadata, write_mztab, write_variable_metadata
    from mzbayes.results.rank import rank_candidates, write_rankings
    from mzbayes.results.rank_pooling import without_repeats
    from mzbayes.schemas import FEATURES, POSTERIOR

    if samples and not features:
        raise InputError("--samples describes the columns of the feature table; give that with --features.")
    log.include(read_logs(logs))
    table = read_stage_table(features, FEATURES) if features else None
    sheet = read_sample_sheet(samples, sample_columns(table), log) if samples and table is not None else None
    chains = without_repeats(read_stage_table(path, POSTERIOR) for path in posteriors)
    rankings, annotations = rank_candidates(chains, settings, log)
    with Outputs(protect=[*posteriors, *logs, metadata, features, samples]) as outputs:
        write_rankings(rankings, annotations, outputs, out_dir)
        if mztab:
            write_mztab(outputs.path(out_dir / MZTAB), rankings, annotations, table, sheet, log)
        if metadata:
            extended = variable_metadata(metadata, annotations, table, log)
            write_variable_metadata(extended, outputs.path(out_dir / VARIABLE_METADATA))
        outputs.add_log(log, out_dir / "run.json")
