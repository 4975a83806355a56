"""Correlations between the rows of a matrix with gaps. Pairs are in the order of `np.triu_indices`."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from mzbayes.arrays import Floats, Ints
from mzbayes.compiled import kernel

MIN_SHARED_SAMPLES = 4
# The variance of a row's shared values, as a share of their square, below which they count as constant.
FLAT = 1e-10
# The spread of unconnected pairs is fitted to the data only where this many pairs show it.
MIN_PAIRS_FOR_NULL = 200
MIN_SHRINKAGE = 1e-6


@dataclass(frozen=True)
class Correlations:
    """Per pair: the coefficient, the samples in which both were measured, and the two-sided p-value."""

    coefficients: Floats
    samples: Floats
    p_values: Floats
    shrinkage: float | None = None


def correlate_rows(values: Floats, method: str) -> Correlations:
    """`pearson` and `spearman` use the samples that a pair shares; so does a `partial` pair's p-value."""
    if method == "partial":
        return _partial_test(values)
    if method == "pearson":
        coefficients, samples = pearson(values)
        return Correlations(coefficients, samples, _tail(coefficients, samples - 2))
    samples = _shared_samples(values)
    coefficients = _spearman(np.ascontiguousarray(values), np.argsort(values, axis=1, kind="stable"))
    coefficients[samples < MIN_SHARED_SAMPLES] = np.nan
    return Correlations(
        coefficients, samples, _rank_tail(coefficients, np.maximum(samples, MIN_SHARED_SAMPLES))
    )


def _rank_tail(coefficients: Floats, n: Floats) -> Floats:
    """From the beta distribution with the exact variance and kurtosis of Spearman's coefficient.

    The usual t-test is too bold in the far tail, where the false discovery rate is decided.
    """
    kurtosis = 3 * (((25 * n - 38) * n - 35) * n + 72) / (25 * n * (n * n - 1))
    freedom = 3 * (kurtosis - 1) / (3 - kurtosis)
    p_values = _tail(coefficients * np.sqrt((n - 1) / (freedom + 1)), freedom)
    # No order of n samples is rarer than 1 in n!.
    floored: Floats = np.maximum(p_values, 2 * np.exp(-special.gammaln(n + 1)))
    return floored


def _tail(coefficients: Floats, freedom: Floats | float) -> Floats:
    """The t-test of a correlation, written as the beta distribution of its square."""
    p_values: Floats = special.betainc(freedom / 2, 0.5, 1 - np.minimum(coefficients**2, 1))
    return p_values


def _centred(values: Floats) -> Floats:
    """Each row minus its mean, with 0 in the gaps."""
    counts = np.maximum((~np.isnan(values)).sum(axis=1, keepdims=True), 1)
    centred: Floats = np.nan_to_num(values - np.nansum(values, axis=1, keepdims=True) / counts)
    centred[np.abs(centred).max(axis=1) < FLAT] = 0
    return centred


def _pairs(matrix: Floats) -> Floats:
    pairs: Floats = matrix[~np.tri(len(matrix), dtype=bool)]
    return pairs


def _shared_samples(values: Floats) -> Floats:
    measured = (~np.isnan(values)).astype(np.float64)
    return _pairs(measured @ measured.T)


def pearson(values: Floats) -> tuple[Floats, Floats]:
    """Each pair's coefficient over the samples that it shares, and their number."""
    centred, measured = _centred(values), (~np.isnan(values)).astype(np.float64)
    with np.errstate(invalid="ignore", divide="ignore"):
        if measured.all():
            unit = centred / np.linalg.norm(centred, axis=1, keepdims=True)
            coefficients = _pairs(unit @ unit.T)
            samples = np.full(len(coefficients), float(values.shape[1]))
        else:
            shared, sums, squares = measured @ measured.T, centred @ measured.T, centred**2 @ measured.T
            spread = squares - sums**2 / shared
            spread[spread <= FLAT * squares] = np.nan
            coefficients = _pairs((centred @ centred.T - sums * sums.T / shared) / np.sqrt(spread * spread.T))
            samples = _pairs(shared)
    return np.where(samples >= MIN_SHARED_SAMPLES, coefficients.clip(-1, 1), np.nan), samples


@kernel
def _rank_shared(row: Floats, order: Ints, other: Floats, kept: Ints, ranks: Floats) -> int:
    """Give `ranks` the centred mid-ranks of the row among the samples that the other has too."""
    count = 0
    for sample in order:
        if not (np.isnan(row[sample]) or np.isnan(other[sample])):
            kept[count] = sample
            count += 1
    start = 0
    while start < count:
        stop = start + 1
        while stop < count and row[kept[stop]] == row[kept[start]]:
            stop += 1
        for position in range(start, stop):
            ranks[kept[position]] = (start + stop - count) / 2
        start = stop
    return count


@kernel
def _spearman(values: Floats, orders: Ints) -> Floats:
    """Ranks are taken afresh for each pair, since they depend on which samples the pair shares."""
    rows, columns = values.shape
    coefficients = np.empty(rows * (rows - 1) // 2)
    kept, left, right = np.empty(columns, np.int64), np.empty(columns), np.empty(columns)
    pair = 0
    for first in range(rows):
        for second in range(first + 1, rows):
            _rank_shared(values[first], orders[first], values[second], kept, left)
            count = _rank_shared(values[second], orders[second], values[first], kept, right)
            product = left_squares = right_squares = 0.0
            for sample in kept[:count]:
                product += left[sample] * right[sample]
                left_squares += left[sample] ** 2
                right_squares += right[sample] ** 2
            coefficients[pair] = product / np.sqrt(left_squares * right_squares)
            pair += 1
    return coefficients


def partial_correlations(values: Floats) -> tuple[Floats, float]:
    """The matrix of Schäfer and Strimmer's shrinkage partial correlations, and the shrinkage.

    A gap counts as the feature's mean: unlike pairwise deletion, that keeps the matrix invertible.
    """
    centred = _centred(values)
    norms = np.linalg.norm(centred, axis=1, keepdims=True)
    unit = centred / np.where(norms > 0, norms, 1)
    rows, columns = unit.shape
    matrix = unit @ unit.T
    np.fill_diagonal(matrix, 0)
    squares = float((matrix**2).sum())
    fourth_moments = float(((unit**2).sum(axis=0) ** 2).sum() - (unit**4).sum())
    variances = (columns * fourth_moments - squares) / (columns - 1)
    shrinkage = float(np.clip(variances / squares, MIN_SHRINKAGE, 1)) if squares else 1.0
    if rows > columns:
        # Woodbury's identity leaves only a samples x samples system to solve.
        inner = shrinkage * np.eye(columns) + (1 - shrinkage) * unit.T @ unit
        precision = np.eye(rows) - (1 - shrinkage) * unit @ np.linalg.solve(inner, unit.T)
    else:
        precision = np.linalg.inv(np.eye(rows) + (1 - shrinkage) * matrix).astype(np.float64)
    scale = np.sqrt(np.diag(precision))
    return -precision / np.outer(scale, scale), shrinkage


def _partial_test(values: Floats) -> Correlations:
    samples = _shared_samples(values)
    matrix, shrinkage = partial_correlations(values)
    varying = _centred(values).any(axis=1).astype(np.float64)
    testable = (_pairs(np.outer(varying, varying)) > 0) & (samples >= MIN_SHARED_SAMPLES)
    coefficients = np.where(testable, _pairs(matrix), np.nan)
    # Shrinkage scales every coefficient down, and features that are missing together scatter more.
    counts = (~np.isnan(values)).sum(axis=1)
    expected = _pairs(np.outer(counts, counts)) / values.shape[1]
    damping = np.sqrt(np.minimum(expected / np.maximum(samples, 1), 1))
    scores = coefficients * damping / max(1 - shrinkage, MIN_SHRINKAGE)
    if testable.sum() >= MIN_PAIRS_FOR_NULL:
        freedom: Floats | float = _null_freedom(scores[testable])
    else:
        freedom = np.maximum(samples - len(values), 1)
    return Correlations(coefficients, samples, _tail(scores, freedom), shrinkage)


def _null_freedom(scores: Floats) -> float:
    """The degrees of freedom at which the bulk of the pairs look unconnected: an empirical null."""
    share = 0.9
    trials = np.geomspace(1, 1e8, 4000)
    quantiles = special.betaincinv(0.5, trials / 2, share)
    return float(np.interp(-np.quantile(scores**2, share), -quantiles, trials))
