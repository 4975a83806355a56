"""IPA's three tests of whether two features could come from one molecule."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, pairs_equal, pairs_within
from mzbayes.errors import InputError
from mzbayes.features import sample_columns
from mzbayes.runlog import RunLog
from mzbayes.settings.connect import ConnectSettings
from mzbayes.tables.candidates import combined_codes

LEAST_SAMPLES = 3


class Coelution:
    """Pairs up candidates that have the same key and whose features pass the chosen test."""

    def __init__(self, features: pd.DataFrame, settings: ConnectSettings, log: RunLog) -> None:
        self._settings = settings
        self._test = settings.coelution_test
        self._times = features["rt"].to_numpy(float)
        self._groups = features["group"].to_numpy(np.int64)
        if self._test == "time" and np.isnan(self._times).all():
            log.note("The table has no retention times, so co-elution is judged by group label.")
            self._test = "group"
        if self._test == "correlation":
            self._profiles = _unit_profiles(features)

    def pairs(self, keys: Ints, features: Ints) -> tuple[Ints, Ints]:
        """Positions (first < second) in arrays that give each candidate's key and feature row."""
        if self._test == "time":
            first, second = self._by_time(keys, features)
        elif self._test == "group":
            joint = combined_codes(keys, self._groups[features])
            first, second = pairs_equal(joint, joint)
        else:
            first, second = self._by_correlation(keys, features)
        kept = (first < second) & (features[first] != features[second])
        return first[kept], second[kept]

    def _by_time(self, keys: Ints, features: Ints) -> tuple[Ints, Ints]:
        timed = np.flatnonzero(np.isfinite(self._times[features]))
        times, window = self._times[features[timed]], self._settings.link_rt_window
        # Each key gets its own stretch of one axis; the margin allows for rounding along it.
        places = keys[timed] * (np.abs(times).max(initial=0) + window + 1) * 2 + times
        first, second = pairs_within(places - window - 0.1, places + window + 0.1, places)
        near = np.abs(times[first] - times[second]) <= window
        return timed[first[near]], timed[second[near]]

    def _by_correlation(self, keys: Ints, features: Ints) -> tuple[Ints, Ints]:
        order = np.argsort(keys, kind="stable")
        found = [np.empty((2, 0), np.int64)]
        for members in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            if len(members) > 1:
                profiles = self._profiles[features[members]]
                close = profiles @ profiles.T >= self._settings.link_correlation
                found.append(members[np.stack(np.nonzero(close))])
        first, second = np.concatenate(found, axis=1)
        return first, second


def _unit_profiles(features: pd.DataFrame) -> Floats:
    """Intensities scaled so that a product of two rows is their correlation; NaN for a constant row."""
    samples = sample_columns(features)
    if len(samples) < LEAST_SAMPLES:
        raise InputError(
            f"--coelution-test correlation needs at least {LEAST_SAMPLES} samples, and the table has "
            f"{len(samples)}; choose time or group."
        )
    profiles: Floats = np.nan_to_num(features[samples].to_numpy(float))
    profiles -= profiles.mean(axis=1, keepdims=True)
    with np.errstate(invalid="ignore"):
        profiles /= np.linalg.norm(profiles, axis=1, keepdims=True)
    return profiles
