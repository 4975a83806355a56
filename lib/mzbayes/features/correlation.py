"""Correlation between given pairs of features, on log intensities."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mzbayes.arrays import Floats, Ints
from mzbayes.compiled import inner_kernel, kernel
from mzbayes.features.sample_names import role_of
from mzbayes.features.table import sample_columns

Profiles = NDArray[np.float32]

# With fewer shared samples, unrelated features too often correlate by chance.
MIN_SAMPLES = 5
# A profile whose logarithms vary less than this is constant but for rounding.
MIN_VARIANCE = 1e-10


def log_profiles(features: pd.DataFrame, samples: Sequence[str] | None = None) -> Profiles:
    """Features x samples of centred log intensities, NaN where a value is missing or zero.

    By default every sample is used whose name does not mark it as a blank.
    """
    if samples is None:
        everything = sample_columns(features)
        samples = [name for name in everything if role_of(name) != "blank"] or everything
    profiles = np.empty((len(features), len(samples)), np.float32)
    for number, name in enumerate(samples):
        values = features[name].to_numpy(float)
        profiles[:, number] = np.log(np.where(values > 0, values, np.nan))
    counts = np.maximum(np.isfinite(profiles).sum(axis=1), 1)
    profiles -= (np.nansum(profiles, axis=1) / counts).astype(np.float32)[:, None]
    return profiles


def pair_correlations(profiles: Profiles, left: Ints, right: Ints) -> tuple[Floats, Ints]:
    """Pearson's r of each pair of rows over the samples that hold both, and the number of those samples.

    r is NaN where fewer than three are shared or a feature is constant.
    """
    left, right = np.ascontiguousarray(left, np.int64), np.ascontiguousarray(right, np.int64)
    if left.shape != right.shape or any(
        ((rows < 0) | (rows >= len(profiles))).any() for rows in (left, right)
    ):
        raise IndexError("the pairs must be two equally long arrays of row numbers")
    return _correlate_pairs(profiles, left, right)


@inner_kernel
def correlate(profiles: Profiles, first: int, second: int) -> tuple[float, int]:
    shared = 0
    sum_x = sum_y = sum_xx = sum_yy = sum_xy = 0.0
    for sample in range(profiles.shape[1]):
        x, y = np.float64(profiles[first, sample]), np.float64(profiles[second, sample])
        present = not np.isnan(x + y)
        x, y = (x, y) if present else (np.float64(0), np.float64(0))
        shared += present
        sum_x += x
        sum_y += y
        sum_xx += x * x
        sum_yy += y * y
        sum_xy += x * y
    if shared < 3:
        return np.nan, shared
    spread_x, spread_y = sum_xx - sum_x * sum_x / shared, sum_yy - sum_y * sum_y / shared
    if min(spread_x, spread_y) < MIN_VARIANCE * shared:
        return np.nan, shared
    r = (sum_xy - sum_x * sum_y / shared) / np.sqrt(spread_x * spread_y)
    return min(1.0, max(-1.0, r)), shared


@kernel
def _correlate_pairs(profiles: Profiles, left: Ints, right: Ints) -> tuple[Floats, Ints]:
    correlations = np.empty(len(left))
    shared = np.empty(len(left), np.int64)
    for pair in range(len(left)):
        correlations[pair], shared[pair] = correlate(profiles, left[pair], right[pair])
    return correlations, shared
