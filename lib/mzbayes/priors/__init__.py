"""One module per kind of evidence; each adds a column of natural-log likelihood ratios."""

from collections.abc import Callable

import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.candidates import for_model
from mzbayes.database.model import Database
from mzbayes.priors import ipa, probmetab
from mzbayes.priors.identities import identity_evidence
from mzbayes.priors.table import Problem, with_prior
from mzbayes.runlog import RunLog
from mzbayes.settings.priors import PriorSettings

# Each model's own columns. Those named `evidence_*` make the prior.
EVIDENCE: dict[str, Callable[[Problem, PriorSettings, RunLog], dict[str, Floats]]] = {
    "ipa": ipa.evidence,
    "probmetab": probmetab.evidence,
}


def compute_priors(
    candidates: pd.DataFrame,
    features: pd.DataFrame,
    database: Database,
    settings: PriorSettings,
    retention: pd.DataFrame | None = None,
    spectra: pd.DataFrame | None = None,
    identities: pd.DataFrame | None = None,
    first_pass: pd.DataFrame | None = None,
    log: RunLog | None = None,
) -> pd.DataFrame:
    """The candidates with their evidence and prior, as `schemas.PRIORS`.

    `retention` and `spectra` come from those stages, and `identities` from `read_identities`.
    """
    log = log or RunLog()
    log.used("priors", settings)
    problem = Problem(candidates, features, database, first_pass)
    columns = for_model(candidates, EVIDENCE)(problem, settings, log)
    if identities is not None:
        columns |= identity_evidence(problem, identities, log)
    return with_prior(candidates, columns)
