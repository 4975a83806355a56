"""`mzbayes annotate`."""

import click

from mzbayes.cli.base import (
    INPUT_FILE,
    database_option,
    evidence_options,
    out_dir_option,
    parameters_option,
    stage,
)
from mzbayes.cli.features import table_options
from mzbayes.cli.job import Job
from mzbayes.cli.retention import known_times_options
from mzbayes.cli.spectra import spectra_options
from mzbayes.settings.annotate import ALL_SETTINGS
from mzbayes.settings.evidence import USERS_FILES


@stage("annotate", **{kind.__name__: kind for kind in ALL_SETTINGS})
@click.argument("table", type=INPUT_FILE)
@out_dir_option
@table_options
@database_option
@parameters_option
@evidence_options(USERS_FILES.values())
@known_times_options
@spectra_options(required=False)
def command(job: Job) -> None:
    """Say which compound each feature of TABLE is, and how probably: every stage in one run.

    Needs only --polarity, --ppm and --out-dir. Start reading at report.html or annotations.tsv.
    """
    from mzbayes.pipeline import annotate_files

    annotate_files(log=job.log, **job.options)
