"""ProbMetab samples molecular ions; their adducts and isotope peaks take the same probabilities."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints
from mzbayes.models.shared.gibbs import sampler
from mzbayes.runlog import RunLog
from mzbayes.settings.sample import SampleSettings
from mzbayes.tables.candidates import feature_starts, owners
from mzbayes.tables.schemas import CHAIN_PREFIX


def sample(priors: pd.DataFrame, links: pd.DataFrame, settings: SampleSettings, log: RunLog) -> pd.DataFrame:
    posterior = sampler.sample(priors, links, settings, log)
    starts = feature_starts(priors)
    feature, followed = owners(starts), _followed_rows(priors)
    if "evidence_identity" in priors:
        given = np.bincount(feature, priors["evidence_identity"] + priors["evidence_partial_identity"]) > 0
        followed = np.where(given[feature], np.arange(len(priors)), followed)
    follows = followed != np.arange(len(priors))
    unknown = starts[1:][np.unique(feature[follows])] - 1

    def inherited(probability: Floats) -> Floats:
        # What the parent gives to compounds that cannot make this peak goes to its unknown.
        taken = probability[followed]
        taken[unknown] = 0
        taken[unknown] = np.maximum(1 - np.bincount(feature, taken)[feature[unknown]], 0)
        return taken

    chains = [name for name in posterior.columns if name.startswith(CHAIN_PREFIX)]
    return posterior.drop(columns=["support_adduct", "support_isotope"]).assign(
        **{name: inherited(posterior[name].to_numpy()) for name in ["probability", *chains]},
        mc_error=posterior["mc_error"].to_numpy()[followed],
        support_biochemistry=posterior["support_biochemistry"].to_numpy()[followed],
        supported_by=posterior["supported_by"].mask(follows, priors["parent_id"]),
        parent_id=priors["parent_id"],
    )


def _followed_rows(priors: pd.DataFrame) -> Ints:
    """The row of the same compound at the molecular ion; a row that follows none gives itself."""
    distinct = priors.drop_duplicates(["feature_id", "compound_id"])
    found = pd.MultiIndex.from_frame(distinct[["feature_id", "compound_id"]]).get_indexer(
        pd.MultiIndex.from_frame(priors[["parent_id", "compound_id"]])
    )
    rows = np.where(found >= 0, distinct["candidate"].to_numpy()[found], priors["candidate"])
    # An adduct's isotope peak is two steps away.
    return np.asarray(rows[rows], np.int64)
