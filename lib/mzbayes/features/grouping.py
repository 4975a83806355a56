"""Co-elution groups: the most intense feature that is left gathers those that elute and vary with it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Ints
from mzbayes.runlog import RunLog
from mzbayes.settings.features import FeatureSettings
from mzbayes.texts import counted

# Labels whose members typically lie further apart than this mark something other than co-elution.
MAX_LABEL_SPREAD_SECONDS = 30.0


def group_features(
    features: pd.DataFrame, samples: Sequence[str], settings: FeatureSettings, log: RunLog
) -> Ints:
    """Group numbers from 1, in order of first appearance. The table's own labels decide where it has them."""
    groups = np.arange(len(features))
    labelled = _usable_labels(features, log)
    if labelled.any():
        labels = features[labelled].groupby(["polarity", "source_group"], sort=False).ngroup()
        groups[labelled] = len(features) + labels.to_numpy()
    free = ~labelled & features["rt"].notna().to_numpy()
    if free.any():
        groups[free] = _leaders(features, free, samples, settings, log)[free]
    return pd.factorize(groups)[0].astype(np.int64) + 1


def _leaders(
    features: pd.DataFrame, free: Flags, samples: Sequence[str], settings: FeatureSettings, log: RunLog
) -> Ints:
    # Imported here, since numba is slow to load and many tables bring their own groups.
    from mzbayes.features.correlation import MIN_SAMPLES, log_profiles
    from mzbayes.features.gathering import gather

    if len(samples) < MIN_SAMPLES:
        log.note(
            f"Correlation was skipped: it needs {MIN_SAMPLES} samples other than blanks, and the table has "
            f"{len(samples)}. Features were grouped by retention time alone."
        )
        samples = []
    profiles = log_profiles(features, samples)
    masses, times = features["mz"].to_numpy(), features["rt"].to_numpy()
    strengths = np.nan_to_num(features["intensity"].to_numpy())
    window, least = float(settings.group_window), float(settings.group_correlation)
    leaders = np.arange(len(features))
    for polarity in features["polarity"].unique():
        rows = np.flatnonzero(free & (features["polarity"] == polarity).to_numpy())
        # Ties go by m/z, so that the order of the rows does not matter.
        rows = rows[np.lexsort((masses[rows], times[rows]))]
        seeds = np.argsort(-strengths[rows], kind="stable")
        leaders[rows] = rows[gather(times[rows], profiles[rows], seeds, window, least)]
    return leaders


def _usable_labels(features: pd.DataFrame, log: RunLog) -> Flags:
    labelled: Flags = (features["source_group"] != "").to_numpy()
    if not labelled.any():
        return labelled
    times = features[labelled].groupby(["polarity", "source_group"])["rt"]
    distances = (features["rt"][labelled] - times.transform("median")).abs()[times.transform("count") > 1]
    if distances.notna().any() and distances.median() > MAX_LABEL_SPREAD_SECONDS:
        log.warn(
            "Features that share a group label in the table do not co-elute, so its labels were not used."
        )
        return np.zeros_like(labelled)
    log.note(f"The table's own labels give the co-elution groups of {counted(labelled.sum(), 'feature')}.")
    return labelled
