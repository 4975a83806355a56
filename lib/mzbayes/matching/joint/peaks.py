"""One polarity's features as arrays, with how densely they lie in mass, time and intensity."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtri

from mzbayes.arrays import Flags, Floats, Ints, pairs_within

MASS_BANDWIDTH = 25.0
DEFECT_BANDWIDTH = 0.012
TIME_BANDWIDTH = 6.0
INTENSITY_BANDWIDTH = 0.4
# Densities lean on this many features spread evenly, which matters only in small tables.
PSEUDO_FEATURES = 30.0
USUAL_MASS_SPAN = 300.0
USUAL_TIME_SPAN = 600.0
USUAL_LOG_INTENSITY_SPAN = 10.0


@dataclass(frozen=True)
class Peaks:
    """`rows` are the features' rows in the whole table; the other arrays follow them."""

    polarity: str
    rows: Ints
    mz: Floats
    rt: Floats
    log_intensity: Floats

    @classmethod
    def of(cls, features: pd.DataFrame, polarity: str) -> "Peaks":
        rows = np.flatnonzero((features["polarity"] == polarity) & features["mz"].notna())
        mz, rt, intensity = (features[name].to_numpy(float)[rows] for name in ("mz", "rt", "intensity"))
        return cls(polarity, rows, mz, rt, np.log(np.where(intensity > 0, intensity, np.nan)))

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def height(self) -> Floats:
        """Intensity as a normal score within the table; 0 where it is missing."""
        ranks = pd.Series(self.log_intensity).rank()
        return np.asarray(np.nan_to_num(ndtri((ranks.to_numpy() - 0.5) / max(ranks.count(), 1))))

    @cached_property
    def per_dalton(self) -> Floats:
        """The other features per dalton at each one's m/z, smoothed over mass and mass defect."""
        nominal = (self.mz / 5).astype(np.int64)
        cells = 250
        defect = ((self.mz * (1 - 0.0005)) % 1 * cells).astype(np.int64)
        counts = np.zeros((nominal.max() + 1, cells))
        np.add.at(counts, (nominal, defect), 1.0)
        near = _kernel(np.arange(cells)[:, None] - np.arange(cells), DEFECT_BANDWIDTH * cells, wrap=cells)
        along = _kernel(np.unique(nominal)[:, None] - np.arange(len(counts)), MASS_BANDWIDTH / 5)
        band = (along @ counts)[np.unique(nominal, return_inverse=True)[1]]
        fine = (along @ counts @ near)[np.unique(nominal, return_inverse=True)[1], defect]
        own = _kernel(np.zeros(1), MASS_BANDWIDTH / 5)[0] * near[0, 0]
        density = 0.95 * np.maximum(fine - own, 0) * cells / 5 + 0.05 * band.sum(axis=1) / 5
        return np.asarray((density + PSEUDO_FEATURES / USUAL_MASS_SPAN) * self._shrinkage)

    @cached_property
    def time_density(self) -> Floats:
        return _density(self.rt, TIME_BANDWIDTH, USUAL_TIME_SPAN)

    @cached_property
    def intensity_density(self) -> Floats:
        return _density(self.log_intensity, INTENSITY_BANDWIDTH, USUAL_LOG_INTENSITY_SPAN)

    @cached_property
    def detection_limit(self) -> float:
        """The log intensity below which the table holds few features."""
        measured = self.log_intensity[np.isfinite(self.log_intensity)]
        return float(np.quantile(measured, 0.1)) if len(measured) else np.nan

    @property
    def _shrinkage(self) -> float:
        return len(self) / (len(self) + PSEUDO_FEATURES)


class PeakIndex:
    """Finds features by m/z and time together, so that the cost does not grow with the length of the run."""

    def __init__(self, mz: Floats, rt: Floats, window: float) -> None:
        self._rt, self._window, self._span = rt, window, 2 * float(mz.max()) + 10
        timed = np.flatnonzero(np.isfinite(rt))
        # Each feature is filed under every slice of time from which it could be asked for.
        self._rows = np.tile(timed, 3)
        slices = np.concatenate([np.floor(rt[timed] / window) + step for step in (-1, 0, 1)])
        order = np.argsort(keys := slices * self._span + mz[self._rows], kind="stable")
        self._rows, self._keys = self._rows[order], keys[order]

    def near(self, mz: Floats, tolerance: Floats, rt: Floats) -> tuple[Ints, Ints]:
        """Every pair of a query and a feature that is close to it in both."""
        asked: Flags = np.isfinite(rt) & (mz > 0) & (mz < self._span - 5)
        queries = np.flatnonzero(asked)
        keys = np.floor(rt[asked] / self._window) * self._span + mz[asked]
        query, position = pairs_within(keys - tolerance[asked], keys + tolerance[asked], self._keys)
        query, found = queries[query], self._rows[position]
        close = np.abs(self._rt[found] - rt[query]) <= self._window
        return query[close], found[close]


def _kernel(gaps: np.ndarray, bandwidth: float, wrap: int = 0) -> Floats:
    distance = np.minimum(np.abs(gaps), wrap - np.abs(gaps)) if wrap else gaps
    return np.asarray(np.exp(-0.5 * (distance / bandwidth) ** 2) / (bandwidth * np.sqrt(2 * np.pi)))


def _density(values: Floats, bandwidth: float, usual_span: float) -> Floats:
    """The probability density at each value, from the others within the bandwidth."""
    ordered = np.sort(values[np.isfinite(values)])
    near = np.searchsorted(ordered, values + bandwidth, "right") - np.searchsorted(
        ordered, values - bandwidth
    )
    others = np.maximum(near - 1, 0) / (2 * bandwidth)
    return np.asarray((others + PSEUDO_FEATURES / usual_span) / (len(ordered) + PSEUDO_FEATURES))
