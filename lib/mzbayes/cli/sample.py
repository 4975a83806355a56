"""`mzbayes sample`."""

from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, log_option, output_option, stage
from mzbayes.cli.chain import write_result
from mzbayes.runlog import RunLog
from mzbayes.settings.sample import SampleSettings


@stage("sample", settings=SampleSettings)
@click.argument("priors", type=INPUT_FILE)
@click.option("--links", type=INPUT_FILE, required=True, help="Links from `mzbayes connect`.")
@output_option
@log_option
def command(
    priors: Path, links: Path, output: Path, log_path: Path | None, settings: SampleSettings, log: RunLog
) -> None:
    """Sample the posterior probability of every candidate.

    PRIORS is the output of `mzbayes priors`.
    """
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.sampling import sample_posterior
    from mzbayes.schemas import LINKS, PRIORS

    posterior = sample_posterior(
        read_stage_table(priors, PRIORS), read_stage_table(links, LINKS), settings, log
    )
    write_result(posterior, output, log, log_path, [priors, links])
