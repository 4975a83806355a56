"""False discovery control, and rounding of what is reported."""

import numpy as np

from mzbayes.arrays import Floats

DIGITS = 6


def q_values(p_values: Floats) -> Floats:
    """Benjamini-Hochberg. A missing p-value is no test, and stays missing."""
    tested = np.flatnonzero(~np.isnan(p_values))
    order = tested[np.argsort(p_values[tested])]
    scaled = p_values[order] * len(order) / np.arange(1, len(order) + 1)
    adjusted = np.full(len(p_values), np.nan)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def rounded(values: Floats, digits: int = DIGITS) -> Floats:
    """To significant digits. The last bits of a matrix product depend on the number of threads."""
    return np.array([float(f"{value:.{digits}g}") for value in values.tolist()], dtype=np.float64)
