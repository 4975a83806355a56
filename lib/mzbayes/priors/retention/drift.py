"""How the times of standards, perhaps measured months ago, map to those of this table."""

from dataclasses import dataclass

import numpy as np

from mzbayes.arrays import Floats, Ints
from mzbayes.priors.retention.axis import TimeAxis

DEFAULT_SCALE = 5.0

_LEAST_TO_FIT = 5
_LEAST_TO_REJECT = 10
_MOST_PAIRS = 3000
_PRESENT_SHARE = 0.7
_SCALES = np.array([2, 3, 5, 8, 12, 20.0])
_SHIFTS = np.arange(-60, 61, 2.0)
_STRETCHES = 1 + np.arange(-6, 7) / 100
_SHIFT_SD, _STRETCH_SD, _LOG_SCALE_SD = 15.0, 0.02, 0.7


@dataclass(frozen=True)
class Drift:
    """`support` is the log ratio by which features of the `compared` standards' masses sit at their times."""

    compared: int = 0
    shift_seconds: float = 0.0
    stretch: float = 1.0
    scale_seconds: float = DEFAULT_SCALE
    support: float = 0.0

    @property
    def borne_out(self) -> bool:
        return self.compared >= _LEAST_TO_FIT and self.support > 0

    @property
    def refuted(self) -> bool:
        return self.compared >= _LEAST_TO_REJECT and self.support < 0

    def apply(self, times: Floats) -> Floats:
        return np.maximum(times * self.stretch + self.shift_seconds, 0)


def fit_drift(
    axis: TimeAxis,
    standard: Ints,
    expected: Floats,
    widths: Floats,
    observed: Floats,
    tolerance: float | None,
) -> Drift:
    """From each standard in turn, with each feature of its mass. A `tolerance` fixes scale and times."""
    step = 1 + len(standard) // _MOST_PAIRS
    _, owner, sizes = np.unique(standard, return_inverse=True, return_counts=True)
    kept, sizes = owner % step == 0, sizes[::step]
    expected, widths, observed = expected[kept], widths[kept], observed[kept]
    if len(sizes) < _LEAST_TO_FIT:
        return Drift(len(sizes), scale_seconds=tolerance / 2 if tolerance else DEFAULT_SCALE)
    starts = np.cumsum(sizes) - sizes
    shifts = np.zeros(1) if tolerance else _SHIFTS
    fits = []
    for scale in [tolerance / 2] if tolerance else _SCALES:
        for stretch in [1.0] if tolerance else _STRETCHES:
            centres = expected * stretch + shifts[:, None]
            ratios = axis.measured_ratio(observed, centres, with_width(scale, widths))
            means = np.add.reduceat(ratios, starts, axis=1) / sizes
            support = np.log(_PRESENT_SHARE * means + 1 - _PRESENT_SHARE).sum(axis=1)
            support -= ((shifts / _SHIFT_SD) ** 2 + ((stretch - 1) / _STRETCH_SD) ** 2) / 2
            support -= 0 if tolerance else (np.log(scale / DEFAULT_SCALE) / _LOG_SCALE_SD) ** 2 / 2
            best = support.argmax()
            figures = (shifts[best], stretch, scale, support[best])
            fits.append(Drift(len(sizes), *(round(float(figure), 3) for figure in figures)))
    drift = max(fits, key=lambda fit: fit.support)
    # A best fit that explains nothing is no reason to move the times.
    return drift if drift.borne_out or tolerance else Drift(drift.compared, support=drift.support)


def with_width(scale: float, widths: Floats) -> Floats:
    """A range is taken as two scales to either side of its middle."""
    return np.hypot(scale, widths / 4)
