"""Compiled samplers, their chains and their diagnostics."""

from collections.abc import Callable

import pandas as pd

from mzbayes.candidates import for_model
from mzbayes.runlog import RunLog
from mzbayes.sampling import joint, probmetab, published
from mzbayes.settings.sample import SampleSettings

# Priors, links, settings and the log give the posterior: see `sampling.posterior`.
SAMPLERS: dict[str, Callable[[pd.DataFrame, pd.DataFrame, SampleSettings, RunLog], pd.DataFrame]] = {
    "joint": joint.sample,
    "ipa": published.sample,
    "probmetab": probmetab.sample,
}


def sample_posterior(
    priors: pd.DataFrame, links: pd.DataFrame, settings: SampleSettings, log: RunLog | None = None
) -> pd.DataFrame:
    """Each candidate's probability, pooled and by chain, as `schemas.POSTERIOR`."""
    log = log or RunLog()
    log.used("sample", settings)
    return for_model(priors, SAMPLERS)(priors.reset_index(drop=True), links, settings, log)
