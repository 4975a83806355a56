"""`mzbayes simulate`"""

from pathlib import Path

from mzbayes.cli.base import database_option, log_option, out_dir_option, stage
from mzbayes.runlog import RunLog
from mzbayes.settings.simulate import SimulateSettings


@stage("simulate", settings=SimulateSettings)
@database_option
@out_dir_option
@log_option
def command(
    database: Path | None, out_dir: Path, log_path: Path | None, settings: SimulateSettings, log: RunLog
) -> None:
    """Simulate a feature table whose true identities are known.

    Writes features.tsv, samples.tsv, truth.tsv, true_pathways.tsv and run.json; with --withheld-share,
    also database.sqlite to annotate the table with.
    """
    from mzbayes.database import load_database, write_database
    from mzbayes.files.outputs import Outputs
    from mzbayes.files.stage_tables import write_stage_table
    from mzbayes.validation.simulation import simulate

    study = simulate(load_database(database, log), settings, log)
    with Outputs(protect=[database]) as outputs:
        write_stage_table(study.features, outputs.path(out_dir / "features.tsv"))
        write_stage_table(study.samples, outputs.path(out_dir / "samples.tsv"))
        write_stage_table(study.truth, outputs.path(out_dir / "truth.tsv"))
        write_stage_table(study.pathways, outputs.path(out_dir / "true_pathways.tsv"))
        if settings.withheld_share:
            write_database(study.database, outputs.path(out_dir / "database.sqlite"))
        outputs.add_log(log, out_dir / "run.json")
        outputs.add_log(log, log_path)
