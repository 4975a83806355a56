"""False discovery control, and rounding of what is reported."""

import numpy as np
from scipy.stats import false_discovery_control

from mzbayes.arrays import Floats

DIGITS = 6


def benjamini_hochberg(p_values: Floats) -> Floats:
    """Q-values. A missing p-value is no test, and stays missing."""
    adjusted, tested = np.full(len(p_values), np.nan), ~np.isnan(p_values)
    if tested.any():
        adjusted[tested] = false_discovery_control(p_values[tested].clip(0, 1))
    return adjusted


def rounded(values: Floats, digits: int = DIGITS) -> Floats:
    """To significant digits. The last bits of a matrix product depend on the number of threads."""
    return np.array([float(f"{value:.{digits}g}") for value in values.tolist()], dtype=np.float64)
