from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, database_option, out_dir_option, stage
from mzbayes.cli.chain import identities_option
from mzbayes.cli.features import table_options
from mzbayes.files.outputs import Outputs
from mzbayes.runlog import RunLog
from mzbayes.settings.annotate import AnnotateSettings
from mzbayes.settings.connect import ConnectSettings
from mzbayes.settings.features import FeatureSettings
from mzbayes.settings.match import MatchSettings
from mzbayes.settings.priors import PriorSettings
from mzbayes.settings.rank import RankSettings
from mzbayes.settings.sample import SampleSettings


@stage(
    "annotate",
    reading=FeatureSettings,
    match=MatchSettings,
    priors=PriorSettings,
    connect=ConnectSettings,
    sample=SampleSettings,
    rank=RankSettings,
    settings=AnnotateSettings,
)
@click.argument("table", type=INPUT_FILE)
@out_dir_option
@table_options
@database_option
@identities_option
def command(
    table: Path,
    out_dir: Path,
    database: Path | None,
    identities: Path | None,
    reading: FeatureSettings,
    match: MatchSettings,
    priors: PriorSettings,
    connect: ConnectSettings,
    sample: SampleSettings,
    rank: RankSettings,
    settings: AnnotateSettings,
    log: RunLog,
    **files: Path | None,
) -> None:
    """Say which compound each feature of TABLE is, and how probably: every stage in one run."""
    from mzbayes.database import load_database
    from mzbayes.features import read_polarities
    from mzbayes.files.identities import read_identities
    from mzbayes.pipeline import Evidence, Plan, annotate
    from mzbayes.results.rank import write_rankings

    features = read_polarities(table, reading, **files, log=log)
    evidence = Evidence(read_identities(identities) if identities else None)
    plan = Plan(match, priors, connect, sample, rank)
    rankings, annotations = annotate(features, load_database(database, log), plan, evidence, log)
    with Outputs(protect=[table, database, identities, *files.values()]) as outputs:
        write_rankings(rankings, annotations, outputs, out_dir)
        outputs.add_log(log, out_dir / "run.json")
