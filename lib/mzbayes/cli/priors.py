"""`mzbayes priors`."""

from pathlib import Path

import click

from mzbayes.cli.base import (
    INPUT_FILE,
    database_option,
    evidence_options,
    features_option,
    log_option,
    output_option,
    parameters_option,
    stage,
)
from mzbayes.cli.job import Job
from mzbayes.settings.evidence import FILES
from mzbayes.settings.priors import PriorSettings


@stage("priors", settings=PriorSettings)
@click.argument("candidates", type=INPUT_FILE)
@features_option
@output_option
@database_option
@parameters_option
@evidence_options(FILES.values())
@log_option
def command(job: Job, candidates: Path, features: Path, settings: PriorSettings) -> None:
    """Weigh each candidate by its own evidence: one column for each kind, and the prior.

    CANDIDATES is the output of `mzbayes match`.
    """
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.priors import compute_priors, read_evidence
    from mzbayes.tables.schemas import CANDIDATES, FEATURES

    tables = read_stage_table(candidates, CANDIDATES), read_stage_table(features, FEATURES)
    evidence = read_evidence(job.options, job.log)
    job.write(
        compute_priors(
            *tables, job.database(), settings, log=job.log, parameters=job.parameters(), **evidence
        )
    )
