"""`mzbayes priors`."""

from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, database_option, log_option, output_option, stage
from mzbayes.cli.chain import features_option, identities_option, write_result
from mzbayes.runlog import RunLog
from mzbayes.settings.priors import PriorSettings


@stage("priors", settings=PriorSettings)
@click.argument("candidates", type=INPUT_FILE)
@features_option
@output_option
@database_option
@click.option("--retention", type=INPUT_FILE, help="Retention times from `mzbayes retention`.")
@click.option("--spectral-scores", type=INPUT_FILE, help="Spectral scores from `mzbayes spectra`.")
@identities_option
@log_option
def command(
    candidates: Path,
    features: Path,
    output: Path,
    database: Path | None,
    retention: Path | None,
    spectral_scores: Path | None,
    identities: Path | None,
    log_path: Path | None,
    settings: PriorSettings,
    log: RunLog,
) -> None:
    """Weigh each candidate by its own evidence: one column for each kind, and the prior.

    CANDIDATES is the output of `mzbayes match`.
    """
    from mzbayes.database import load_database
    from mzbayes.files.identities import read_identities
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.priors import compute_priors
    from mzbayes.priors.retention import RETENTION
    from mzbayes.priors.spectra import SPECTRAL_SCORES
    from mzbayes.schemas import CANDIDATES, FEATURES

    if identities:
        log.read_from("identities", identities)
    priors = compute_priors(
        read_stage_table(candidates, CANDIDATES),
        read_stage_table(features, FEATURES),
        load_database(database, log),
        settings,
        retention=read_stage_table(retention, RETENTION) if retention else None,
        spectra=read_stage_table(spectral_scores, SPECTRAL_SCORES) if spectral_scores else None,
        identities=read_identities(identities) if identities else None,
        log=log,
    )
    inputs = [candidates, features, database, retention, spectral_scores, identities]
    write_result(priors, output, log, log_path, inputs)
