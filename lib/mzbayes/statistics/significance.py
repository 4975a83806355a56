"""Tail probabilities, false discovery control, and rounding of what is reported.

scipy.stats has these, but takes longer to import than a small table takes to annotate.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaln

from mzbayes.arrays import Floats, Ints, expand_ranges, sums_by

DIGITS = 6


def benjamini_hochberg(p_values: Floats) -> Floats:
    """Q-values. A missing p-value is no test, and stays missing."""
    adjusted, order = np.full(len(p_values), np.nan), np.argsort(p_values)[: np.sum(~np.isnan(p_values))]
    scaled = p_values[order].clip(0, 1) * (len(order) / np.arange(1, len(order) + 1))
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def hypergeometric_tail(hits: Ints, drawn: Ints, marked: int, population: int) -> Floats:
    """Fisher's one-sided test: the chance of at least so many marked ones among those drawn."""
    test, count = expand_ranges(np.maximum(hits, drawn + marked - population), np.minimum(drawn, marked) + 1)
    ways = _log_choose(marked, count) + _log_choose(population - marked, drawn[test] - count)
    return sums_by(test, np.exp(ways - _log_choose(population, drawn[test])), len(hits)).clip(max=1)


def beta_binomial_at_most(hits: Ints, trials: Ints, alpha: Floats, beta: Floats) -> Floats:
    shape = np.broadcast(hits, trials, alpha, beta).shape
    test, count = expand_ranges(np.zeros(np.prod(shape), np.int64), np.broadcast_to(hits, shape).ravel() + 1)
    n, a, b = (np.broadcast_to(values, shape).ravel()[test] for values in (trials, alpha, beta))
    chances = np.exp(_log_choose(n, count) + betaln(count + a, n - count + b) - betaln(a, b))
    return sums_by(test, chances, int(np.prod(shape))).reshape(shape).clip(max=1)


def _log_choose(total: ArrayLike, chosen: Ints) -> Floats:
    return np.asarray(-np.log1p(total) - betaln(np.subtract(total, chosen) + 1, chosen + 1))


def rounded(values: Floats, digits: int = DIGITS) -> Floats:
    """To significant digits. The last bits of a matrix product depend on the number of threads."""
    return np.array([float(f"{value:.{digits}g}") for value in values.tolist()], dtype=np.float64)
