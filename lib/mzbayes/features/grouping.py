"""Co-elution groups: the most intense feature that is left gathers those that elute and vary with it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.compiled import kernel
from mzbayes.features.correlation import MIN_SAMPLES, Profiles, correlate, log_profiles
from mzbayes.features.wording import counted
from mzbayes.runlog import RunLog
from mzbayes.settings.features import FeatureSettings

# On each side of a seed the search ends after this many refusals, which keeps crowded tables linear.
MAX_REFUSALS = 100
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
    times = features["rt"].to_numpy()
    free = ~labelled & ~np.isnan(times)
    if free.any():
        if len(samples) < MIN_SAMPLES:
            log.note(
                f"Correlation was skipped: it needs {MIN_SAMPLES} samples other than blanks, and the table has "
                f"{len(samples)}. Features were grouped by retention time alone."
            )
            samples = []
        profiles = log_profiles(features, samples)
        masses, strengths = features["mz"].to_numpy(), np.nan_to_num(features["intensity"].to_numpy())
        for polarity in features["polarity"].unique():
            rows = np.flatnonzero(free & (features["polarity"] == polarity).to_numpy())
            # Ties go by m/z, so that the order of the rows does not matter.
            rows = rows[np.lexsort((masses[rows], times[rows]))]
            seeds = np.argsort(-strengths[rows], kind="stable")
            leaders = _gather(
                times[rows],
                profiles[rows],
                seeds,
                float(settings.group_window),
                float(settings.group_correlation),
            )
            groups[rows] = rows[leaders]
    return pd.factorize(groups)[0].astype(np.int64) + 1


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


@kernel
def _gather(times: Floats, profiles: Profiles, seeds: Ints, window: float, least: float) -> Ints:
    """Each feature's seed. `times` rise. Features without a group are kept in a doubly linked list."""
    count = len(times)
    leaders = np.full(count, -1)
    neighbours = np.stack((np.arange(count) - 1, np.arange(count) + 1))
    for seed in seeds:
        if leaders[seed] >= 0:
            continue
        for side in range(2):
            other, refusals = neighbours[side, seed], 0
            while (
                0 <= other < count and abs(times[other] - times[seed]) <= window and refusals < MAX_REFUSALS
            ):
                r, shared = correlate(profiles, seed, other)
                if shared >= MIN_SAMPLES and r < least:
                    refusals += 1
                else:
                    leaders[other] = seed
                    _unlink(neighbours, other)
                other = neighbours[side, other]
        leaders[seed] = seed
        _unlink(neighbours, seed)
    return leaders


@kernel
def _unlink(neighbours: Ints, feature: int) -> None:
    before, after = neighbours[0, feature], neighbours[1, feature]
    if before >= 0:
        neighbours[1, before] = after
    if after < neighbours.shape[1]:
        neighbours[0, after] = before
