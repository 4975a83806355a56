"""Priors and links give the posterior."""

import pandas as pd

from mzbayes.models import model_named, model_of
from mzbayes.runlog import RunLog
from mzbayes.settings import MODELS
from mzbayes.settings.sample import SampleSettings
from mzbayes.tables.formats import current

SAMPLERS = {name: model_named(name).sample for name in MODELS}


def sample_posterior(
    priors: pd.DataFrame, links: pd.DataFrame, settings: SampleSettings, log: RunLog | None = None
) -> pd.DataFrame:
    """Each candidate's probability, pooled and by chain, as `schemas.POSTERIOR`."""
    log, model = log or RunLog(), model_of(priors)
    model.record("sample", settings, log)
    return model.sample(current(priors).reset_index(drop=True), links, settings, log)
