"""Student's t with four degrees of freedom: heavy tails, for errors of mass, time and intensity."""

import numpy as np

from mzbayes.arrays import Floats

DEGREES_OF_FREEDOM = 4.0


def student(residual: Floats, scale: Floats | float = 1.0) -> Floats:
    """The density. scipy.stats has it, but takes longer to import than `match` takes on a small table."""
    return np.asarray(0.375 / scale * (1 + (residual / scale) ** 2 / DEGREES_OF_FREEDOM) ** -2.5)
