"""The instrument's mass error, learned from the features that match well-known compounds."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mzbayes.arrays import Floats, Ints, pairs_within, sums_by
from mzbayes.matching.joint.peaks import Peaks

KNOTS = np.log([50.0, 80.0, 120.0, 200.0, 350.0, 600.0, 1200.0])
OUTLIER_SHARE = 0.05
DEGREES_OF_FREEDOM = 4.0
SEARCH_OVER_ACCURACY = 2.5
SEARCH_FLOOR = 0.0015
FEWEST_MATCHES = 12
ROUNDS = 25
SMALLEST_SPREAD = 0.15
ABSOLUTE_SPREAD = 0.0002  # Daltons, where nothing is learned.


@dataclass(frozen=True)
class MassError:
    """Per feature, in ppm. `odds` are those of its being the main ion of a well-known mass."""

    offset: Floats
    spread: Floats
    odds: Floats
    matches: int

    @property
    def confidence(self) -> Floats:
        return self.odds / (1 + self.odds)

    def summary(self, peaks: Peaks) -> dict[str, Any]:
        order = np.argsort(peaks.mz, kind="stable")
        bands = [band for band in np.array_split(order, 8) if len(band)]
        columns = {"mz": peaks.mz, "offset_ppm": self.offset, "spread_ppm": self.spread}
        return {
            "learned_from_matches": self.matches,
            "offset_ppm": round(float(np.median(self.offset)), 3),
            "spread_ppm": round(float(np.median(self.spread)), 3),
            "by_mz": {
                name: [round(float(np.median(values[band])), 3) for band in bands]
                for name, values in columns.items()
            },
        }


def student(residual: Floats, scale: Floats | float) -> Floats:
    """The density of Student's t with four degrees of freedom."""
    return np.asarray(0.375 / scale * (1 + (residual / scale) ** 2 / DEGREES_OF_FREEDOM) ** -2.5)


def error_density(residual: Floats, spread: Floats, ppm: float) -> Floats:
    """Per ppm. Saturated and overlapping peaks stray as far as the stated accuracy allows."""
    wide = np.maximum(ppm / 2, 2 * spread)
    stray = np.exp(-0.5 * (residual / wide) ** 2) / (wide * np.sqrt(2 * np.pi))
    return np.asarray((1 - OUTLIER_SHARE) * student(residual, spread) + OUTLIER_SHARE * stray)


def learn_mass_error(peaks: Peaks, known_mz: Floats, odds: Floats, ppm: float) -> MassError:
    """Expectation maximisation: each match is right, with an error that follows the model, or is chance."""
    half = np.maximum(peaks.mz * ppm * SEARCH_OVER_ACCURACY * 1e-6, SEARCH_FLOOR)
    feature, known = pairs_within(peaks.mz - half, peaks.mz + half, known_mz)
    errors = (peaks.mz[feature] / known_mz[known] - 1) * 1e6
    chance = peaks.per_dalton[feature] * peaks.mz[feature] * 1e-6
    gain = odds[known] * np.exp(0.5 * peaks.height[feature]) / chance * min(1.0, len(peaks) / 1000)

    def weighed(offset: Floats, spread: Floats) -> Floats:
        return np.asarray(gain * error_density(errors - offset[feature], spread[feature], ppm))

    def believed(offset: Floats, spread: Floats) -> Floats:
        weights = weighed(offset, spread)
        return np.asarray(weights / (1 + np.bincount(feature, weights, len(peaks))[feature]))

    def result(offset: Floats, spread: Floats, matches: int) -> MassError:
        return MassError(offset, spread, sums_by(feature, weighed(offset, spread), len(peaks)), matches)

    stated = np.zeros(len(peaks)), np.hypot(ppm / 2, ABSOLUTE_SPREAD * 1e6 / peaks.mz)
    shares = _one_vote_per_mass(believed(stated[0], 2 * stated[1]), known)
    if shares.sum() < FEWEST_MATCHES:
        return result(*stated, 0)
    trend, penalty = _trend_terms(peaks, ppm)
    noise = np.column_stack([np.ones(len(peaks)), (100 / peaks.mz) ** 2, np.exp(-peaks.height)])
    variances = np.full(3, (ppm / 4) ** 2 / 2)
    offset = np.full(len(peaks), _mode(errors, shares, ppm))
    spread = np.sqrt(noise @ variances)
    for _ in range(ROUNDS):
        residual, scale = errors - offset[feature], spread[feature]
        core = (1 - OUTLIER_SHARE) * student(residual, scale) / error_density(residual, scale, ppm)
        shares = _one_vote_per_mass(believed(offset, spread), known) * core
        pull = shares * (DEGREES_OF_FREEDOM + 1) / (DEGREES_OF_FREEDOM + (residual / scale) ** 2)
        weighted = trend[feature].T * (pull / scale**2)
        offset = trend @ np.linalg.solve(weighted @ trend[feature] + penalty, weighted @ errors)
        squares = pull * (errors - offset[feature]) ** 2
        variances *= (noise[feature].T @ (squares / scale**4)) / (noise[feature].T @ (shares / scale**2))
        spread = np.sqrt(noise @ variances + SMALLEST_SPREAD**2)
    # A few matches lie closer to their own fit than new ones would.
    matches = float(shares.sum())
    return result(offset, spread * (1 + FEWEST_MATCHES / max(matches, FEWEST_MATCHES)), round(matches))


def _one_vote_per_mass(shares: Floats, known: Ints) -> Floats:
    """Isomers and split peaks repeat one error, so a mass counts at most twice."""
    return np.asarray(shares / np.maximum(np.bincount(known, shares)[known] / 2, 1.0))


def _mode(errors: Floats, shares: Floats, ppm: float) -> float:
    grid = np.linspace(-SEARCH_OVER_ACCURACY * ppm, SEARCH_OVER_ACCURACY * ppm, 101)
    counts = np.bincount(np.searchsorted(grid, errors).clip(0, 100), shares, len(grid))
    return float(grid[np.argmax(np.convolve(counts, np.hanning(11), "same"))])


def _trend_terms(peaks: Peaks, ppm: float) -> tuple[Floats, Floats]:
    """A broken line in log m/z, with slopes in intensity and time; and the penalty that keeps it smooth."""
    knots = len(KNOTS)
    lines = [np.interp(np.log(peaks.mz), KNOTS, row) for row in np.eye(knots)]
    when = np.nan_to_num(np.argsort(np.argsort(peaks.rt, kind="stable")) / len(peaks) - 0.5)
    when = np.where(np.isfinite(peaks.rt), when, 0.0)
    terms = np.column_stack([*lines, peaks.height, np.maximum(peaks.height - 1.5, 0), when])
    steps = np.diff(np.eye(knots, terms.shape[1]), axis=0)
    ridge = np.diag([1 / (2 * ppm) ** 2] * knots + [1 / (0.1 * ppm) ** 2] * 3)
    return terms, steps.T @ steps / (0.15 * ppm) ** 2 + ridge
