"""How far predictions that did not see the answer fall from it, and so how much they count."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.priors.retention.axis import INTERVAL_90, TimeAxis
from mzbayes.tables.retention import relative_errors

LEAST_EXAMPLES = 8
MOST_WEIGHT = 0.95
LEAST_SPREAD = 0.015

_LEAST_CORRELATION = 0.3
_LEAST_T_STATISTIC = 3.0
_SCALES = np.geomspace(0.01, 10, 121)
_SHARES = np.linspace(0.3, MOST_WEIGHT, 14)


@dataclass(frozen=True)
class Calibration:
    """`scale` turns relative errors into spreads. `fitting_share` of the examples are no outliers."""

    examples: int
    rank_correlation: float
    median_error_seconds: float
    error_95: float
    scale: float
    fitting_share: float

    @property
    def predicts(self) -> bool:
        """The order of elution is predicted well enough to matter, and better than luck would."""
        correlation = self.rank_correlation
        beats_luck = correlation**2 * (self.examples - 2) >= _LEAST_T_STATISTIC**2 * (1 - correlation**2)
        return correlation >= _LEAST_CORRELATION and beats_luck

    @property
    def weight(self) -> float:
        """Outliers among the examples are partly wrong labels, which are no fault of the model."""
        return min(MOST_WEIGHT, (1 + self.fitting_share) / 2)

    def spreads(self, errors: Floats) -> Floats:
        # A scale from few examples is itself in doubt.
        return np.maximum(self.scale * errors * (1 + 4 / self.examples), LEAST_SPREAD)


def calibrate(axis: TimeAxis, times: Floats, centres: Floats, errors: Floats) -> Calibration:
    """From observed times, and the positions and relative errors that were predicted for them."""
    ratios = axis.predicted_ratio(times, centres, np.maximum(_SCALES[:, None] * errors, LEAST_SPREAD))
    fits = np.array([np.log(share * ratios + 1 - share).sum(axis=1) for share in _SHARES])
    share, scale = np.unravel_index(fits.argmax(), fits.shape)
    ranks = pd.DataFrame({"observed": times, "predicted": centres}).rank()
    varied = (ranks.nunique() > 1).all()
    predicted = axis.time(centres)
    return Calibration(
        examples=len(times),
        rank_correlation=round(float(ranks["observed"].corr(ranks["predicted"])), 4) if varied else 0.0,
        median_error_seconds=round(float(np.median(np.abs(predicted - times))), 2),
        error_95=round(float(np.quantile(relative_errors(predicted, times), 0.95)), 4),
        scale=round(float(_SCALES[scale]), 4),
        fitting_share=round(float(_SHARES[share]), 2),
    )


def prediction_rows(axis: TimeAxis, centres: Floats, spreads: Floats) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "rt": axis.time(centres),
            "rt_low": axis.time(centres - INTERVAL_90 * spreads),
            "rt_high": axis.time(centres + INTERVAL_90 * spreads),
            "spread": spreads,
        }
    )
