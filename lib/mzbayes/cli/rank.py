from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, out_dir_option, stage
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
def command(
    posteriors: tuple[Path, ...], out_dir: Path, logs: tuple[Path, ...], settings: RankSettings, log: RunLog
) -> None:
    """Rank the candidates, and give each feature's best annotation with its evidence.

    POSTERIORS are outputs of `mzbayes sample`; several, of the same problem, are pooled.
    Writes rankings.tsv, annotations.tsv and run.json.
    """
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.results.rank import rank_candidates, write_rankings
    from mzbayes.schemas import POSTERIOR

    log.include(read_logs(logs))
    rankings, annotations = rank_candidates(
        [read_stage_table(path, POSTERIOR) for path in posteriors], settings, log
    )
    with Outputs(protect=[*posteriors, *logs]) as outputs:
        write_rankings(rankings, annotations, outputs, out_dir)
        outputs.add_log(log, out_dir / "run.json")
