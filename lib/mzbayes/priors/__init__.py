"""One module per kind of evidence; each adds a column of natural-log likelihood ratios."""

from collections.abc import Callable

import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.candidates import for_model
from mzbayes.database.model import Database
from mzbayes.priors import ipa, joint, probmetab
from mzbayes.priors.identities import identity_evidence
from mzbayes.priors.retention import probmetab_retention, retention_evidence
from mzbayes.priors.spectra import spectrum_evidence
from mzbayes.priors.table import Problem, with_prior
from mzbayes.runlog import RunLog
from mzbayes.settings.priors import PriorSettings

# Each model's own columns. Those named `evidence_*` make the prior.
EVIDENCE: dict[str, Callable[[Problem, PriorSettings, RunLog], dict[str, Floats]]] = {
    "joint": joint.evidence,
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
    log: RunLog | None = None,
) -> pd.DataFrame:
    """The candidates with their evidence and prior, as `schemas.PRIORS`.

    `retention` and `spectra` come from those stages, and `identities` from `read_identities`.
    """
    log = log or RunLog()
    log.used("priors", settings)
    problem = Problem(candidates, features, database)
    columns = for_model(candidates, EVIDENCE)(problem, settings, log)
    if retention is not None and len(retention):
        columns |= _retention_columns(candidates, retention)
    if spectra is not None:
        columns["evidence_spectrum"] = spectrum_evidence(candidates, spectra)
    if identities is not None:
        columns |= identity_evidence(problem, identities, log)
    return with_prior(candidates, columns)


def _retention_columns(candidates: pd.DataFrame, retention: pd.DataFrame) -> dict[str, Floats]:
    if candidates["model"].iloc[0] == "probmetab":
        return {"evidence_retention": probmetab_retention(candidates, retention)}
    return {
        str(name): column.to_numpy() for name, column in retention_evidence(candidates, retention).items()
    }
