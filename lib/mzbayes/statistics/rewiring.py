"""Which pairs are correlated differently in different groups of samples.

The textbook test of Fisher's z assumes normal data. On real intensities it finds hundreds of differences
between groups that were drawn by lot, so ranks are compared instead, and judged against shuffled groups.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from mzbayes.arrays import Floats, Ints
from mzbayes.statistics.correlation import pearson

# Each shuffle looks at a draw of this many features; the pairs of all shuffles make one null distribution.
FEATURES_PER_SHUFFLE = 300
NULL_PAIRS = 2_000_000
FEWEST_SHUFFLES, MOST_SHUFFLES = 40, 400
# Small groups reach a rank correlation of 1 by chance, whose Fisher's z would be infinite.
LARGEST_CORRELATION = 0.98


def difference_p_values(values: Floats, groups: Sequence[Ints]) -> Floats:
    """For each pair of rows, the share of shuffled pairs whose rank correlations differ as much."""
    parts = [_ranks(values[:, members]) for members in groups]
    observed = _heterogeneity(parts)
    # Ranks within groups carry no difference in level or spread that shuffling would turn into correlation.
    pooled = np.hstack([part / (np.isfinite(part).sum(axis=1, keepdims=True) + 1) for part in parts])
    cuts = np.cumsum([len(members) for members in groups])[:-1]
    drawn = min(len(values), FEATURES_PER_SHUFFLE)
    random = np.random.default_rng(0)

    def shuffled() -> Floats:
        rows, columns = random.choice(len(values), drawn, replace=False), random.permutation(pooled.shape[1])
        return _heterogeneity([_ranks(pooled[np.ix_(rows, part)]) for part in np.split(columns, cuts)])

    shuffles = np.clip(2 * NULL_PAIRS // drawn**2, FEWEST_SHUFFLES, MOST_SHUFFLES)
    # On matrices this small, more threads only spin, on a core that other work could use.
    with threadpool_limits(1):
        null = np.concatenate([shuffled() for _ in range(shuffles)])
    null = np.sort(null[~np.isnan(null)])
    as_large = len(null) - np.searchsorted(null, observed)
    return np.where(np.isnan(observed), np.nan, (as_large + 1) / (len(null) + 1))


def _ranks(values: Floats) -> Floats:
    return pd.DataFrame(values).rank(axis=1).to_numpy()


def _heterogeneity(groups: Sequence[Floats]) -> Floats:
    """Cochran's Q of the groups' Fisher z. Missing where fewer than two groups have a correlation."""
    total = weighted = squares = compared = np.zeros(1)
    for ranks in groups:
        coefficients, samples = pearson(ranks)
        usable = ~np.isnan(coefficients)
        fisher = np.arctanh(np.where(usable, coefficients, 0).clip(-LARGEST_CORRELATION, LARGEST_CORRELATION))
        weights = usable * (samples - 3)
        total, compared = total + weights, compared + usable
        weighted, squares = weighted + weights * fisher, squares + weights * fisher**2
    return np.where(compared >= 2, (squares - weighted**2 / np.maximum(total, 1)).round(6), np.nan)
