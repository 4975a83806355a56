"""`mzbayes sample`."""

from pathlib import Path

import click

from mzbayes.cli.base import (
    INPUT_FILE,
    file_option,
    log_option,
    output_option,
    stage,
)
from mzbayes.cli.job import Job
from mzbayes.settings.sample import SampleSettings


@stage("sample", settings=SampleSettings)
@click.argument("priors", type=INPUT_FILE)
@file_option("--links", "Links from `mzbayes connect`.", required=True)
@output_option
@log_option
def command(job: Job, priors: Path, links: Path, settings: SampleSettings) -> None:
    """Sample the posterior probability of every candidate.

    PRIORS is the output of `mzbayes priors`.
    """
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.sampling import sample_posterior
    from mzbayes.tables.schemas import LINKS, PRIORS

    job.write(
        sample_posterior(read_stage_table(priors, PRIORS), read_stage_table(links, LINKS), settings, job.log)
    )
