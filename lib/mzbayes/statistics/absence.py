"""Groups of samples in which a feature was not measured: at what level, and how often by chance."""

from collections.abc import Sequence

import numpy as np

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.statistics.significance import beta_binomial_at_most

# Two missing values are too common to say that a group lacks a feature.
FEWEST_FOR_ABSENCE = 3
# The detection limit is this quantile of the table, which a few stray values do not move, and at most a
# fifth of the feature's own least value, the usual stand-in for a missing one.
LIMIT_QUANTILE = 0.01
BELOW_LEAST = np.log2(5)


def levels_at_limit(groups: Sequence[Floats], rows: Ints) -> Floats:
    """For these features, each group's mean with its missing values at the detection limit."""
    values = np.hstack(groups)
    limit = np.minimum(np.nanquantile(values, LIMIT_QUANTILE), np.nanmin(values[rows], axis=1) - BELOW_LEAST)
    filled = (np.where(np.isnan(group[rows]), limit[:, None], group[rows]) for group in groups)
    return np.column_stack([group.mean(axis=1) for group in filled])


def chance_of_absence(groups: Sequence[Floats], rows: Ints, absent: Flags) -> Floats:
    """For these features, the chance that some group would lack as many values as an `absent` one does.

    Peak picking also drops values at random, at a rate of each feature's own. The rates follow a beta
    distribution that is fitted to the table, and the other groups say where in it a feature lies.
    """
    values, sizes = np.hstack(groups), np.array([group.shape[1] for group in groups])
    lacking = np.add.reduceat(_lacking(values), np.cumsum(sizes) - sizes, axis=1, dtype=np.int64)
    rates, samples = lacking.sum(axis=1) / sizes.sum(), sizes.sum()
    # By moments. The limits stand for one rate in all features, and for each being all or nothing.
    mean = np.clip(rates.mean(), 1 / values.size, 1 - 1 / values.size)
    alike = np.clip((rates.var() / (mean * (1 - mean)) * samples - 1) / (samples - 1), 0.01, 0.99)
    elsewhere, weight = lacking[rows].sum(axis=1, keepdims=True) - lacking[rows], 1 / alike - 1
    shape = mean * weight + elsewhere, (1 - mean) * weight + samples - sizes - elsewhere
    chances = beta_binomial_at_most(sizes - lacking[rows], sizes, shape[1], shape[0])
    return np.asarray(np.minimum(len(sizes) * np.where(absent, chances, 1).min(axis=1), 1))


def _lacking(values: Floats) -> Flags:
    """Missing, or filled in: equal to another of the feature's values."""
    order = np.argsort(values, axis=1)
    same = np.diff(np.take_along_axis(values, order, axis=1), axis=1) == 0
    repeated = np.zeros(values.shape, bool)
    np.put_along_axis(
        repeated, order, np.pad(same, ((0, 0), (1, 0))) | np.pad(same, ((0, 0), (0, 1))), axis=1
    )
    return np.asarray(repeated | np.isnan(values))
