"""The run's own scale of time, and the heavy-tailed errors that are laid over it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.models.shared.student import student

INTERVAL_90 = 2.132  # Half the central 90% of Student's t with four degrees of freedom.

_BINS = 1000
_SMOOTHING_BINS = 8
_RANK_SHARE = 0.5
_LEAST_EVEN_SHARE = 0.1
_FEATURES_TO_TRUST = 50
_SHORTEST_RUN = 60.0


@dataclass(frozen=True)
class TimeAxis:
    """Positions from 0 to 1: half a time's rank among the features, and half the clock.

    Ranks stretch the void peak and straighten a gradient; the clock keeps empty stretches from vanishing.
    """

    times: Floats
    densities: Floats
    slopes: Floats
    positions: Floats

    @classmethod
    def of(cls, candidates: pd.DataFrame) -> "TimeAxis":
        seen = candidates["rt"][~candidates["feature_id"].duplicated()].dropna().to_numpy(float)
        even = max(_LEAST_EVEN_SHARE, _FEATURES_TO_TRUST / (len(seen) + _FEATURES_TO_TRUST))
        # Nothing elutes before the void peak, but a few features do not show where that is.
        start = seen.min() * (1 - even) if len(seen) else 0
        end = max(seen.max(initial=0) * 1.02, start + _SHORTEST_RUN)
        counts, edges = np.histogram(seen, _BINS, (start, end))
        bell = np.exp(-0.5 * np.linspace(-4, 4, 8 * _SMOOTHING_BINS + 1) ** 2)
        smooth = np.convolve(counts + 1e-9, bell, "same")
        shares = (1 - even) * smooth / smooth.sum() + even / _BINS
        steps = _RANK_SHARE * shares + (1 - _RANK_SHARE) / _BINS
        width = (end - start) / _BINS
        return cls(edges[:-1] + width / 2, shares / width, steps / width, np.cumsum(steps) - steps / 2)

    def position(self, times: Floats) -> Floats:
        return np.interp(times, self.times, self.positions)

    def time(self, positions: Floats) -> Floats:
        return np.interp(positions, self.positions, self.times)

    def density(self, times: Floats) -> Floats:
        """How the table's features are spread, per second: where an unknown compound elutes."""
        return np.interp(times, self.times, self.densities)

    def predicted_ratio(self, times: Floats, centres: Floats, spreads: Floats) -> Floats:
        """The density of these times under predictions along the axis, over that of an unknown."""
        inside = _student_share((1 - centres) / spreads) - _student_share(-centres / spreads)
        along = student((self.position(times) - centres) / spreads) / (spreads * inside)
        return along * np.interp(times, self.times, self.slopes) / self.density(times)

    def measured_ratio(self, times: Floats, centres: Floats, scales: Floats) -> Floats:
        """The same for times that were measured, with errors in seconds."""
        return student((times - centres) / scales) / (scales * self.density(times))


def _student_share(errors: Floats) -> Floats:
    sine = errors / np.sqrt(4 + errors**2)
    return np.asarray(0.5 + 0.75 * sine - 0.25 * sine**3)
