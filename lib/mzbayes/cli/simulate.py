"""`mzbayes simulate`"""

from pathlib import Path

from mzbayes.cli.base import (
    database_option,
    log_option,
    out_dir_option,
    stage,
)
from mzbayes.cli.job import Job
from mzbayes.settings.simulate import SimulateSettings


@stage("simulate", settings=SimulateSettings)
@database_option
@out_dir_option
@log_option
def command(job: Job, out_dir: Path, settings: SimulateSettings) -> None:
    """Simulate a feature table whose true identities are known.

    Writes features.tsv, samples.tsv, truth.tsv, true_pathways.tsv and run.json; with --withheld-share,
    also database.sqlite to annotate the table with.
    """
    from mzbayes.validation.simulation import simulate

    study = simulate(job.database(), settings, job.log)
    with job.writing(run_json=True) as outputs:
        study.write(outputs, out_dir, with_database=settings.withheld_share > 0)
