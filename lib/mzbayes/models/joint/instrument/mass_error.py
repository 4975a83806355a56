"""The instrument's mass error, learned from the features that match well-known compounds."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mzbayes.arrays import Floats, pairs_within, sums_by
from mzbayes.models.joint.instrument.peaks import Peaks
from mzbayes.models.joint.parameters import MassErrorPrior
from mzbayes.models.shared.student import DEGREES_OF_FREEDOM, student

ROUNDS = 25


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


def error_density(residual: Floats, spread: Floats, ppm: float, prior: MassErrorPrior) -> Floats:
    """Per ppm. Saturated and overlapping peaks stray as far as the stated accuracy allows."""
    wide = np.maximum(ppm / 2, prior.outlier_widening * spread)
    stray = np.exp(-0.5 * (residual / wide) ** 2) / (wide * np.sqrt(2 * np.pi))
    return np.asarray((1 - prior.outlier_share) * student(residual, spread) + prior.outlier_share * stray)


def learn_mass_error(
    peaks: Peaks, known_mz: Floats, odds: Floats, ppm: float, prior: MassErrorPrior
) -> MassError:
    """Expectation maximisation: each match is right, with an error that follows the model, or is chance."""
    half = np.maximum(peaks.mz * ppm * prior.search_over_accuracy * 1e-6, prior.search_floor)
    feature, known = pairs_within(peaks.mz - half, peaks.mz + half, known_mz)
    errors = (peaks.mz[feature] / known_mz[known] - 1) * 1e6
    chance = peaks.per_dalton[feature] * peaks.mz[feature] * 1e-6
    gain = odds[known] * np.exp(prior.intensity_slope * peaks.height[feature]) / chance
    gain *= min(1.0, len(peaks) / prior.usual_features)

    def weighed(offset: Floats, spread: Floats) -> Floats:
        return np.asarray(gain * error_density(errors - offset[feature], spread[feature], ppm, prior))

    def believed(offset: Floats, spread: Floats) -> Floats:
        weights = weighed(offset, spread)
        shares = weights / (1 + np.bincount(feature, weights, len(peaks))[feature])
        return np.asarray(shares / np.maximum(np.bincount(known, shares)[known] / prior.most_votes, 1.0))

    def result(offset: Floats, spread: Floats, matches: int) -> MassError:
        return MassError(offset, spread, sums_by(feature, weighed(offset, spread), len(peaks)), matches)

    stated = np.zeros(len(peaks)), np.hypot(ppm / 2, prior.absolute_spread * 1e6 / peaks.mz)
    # The fit starts from a search that is twice as wide as stated, and a spread that is half of it.
    shares = believed(stated[0], 2 * stated[1])
    if shares.sum() < prior.fewest_matches:
        return result(*stated, 0)
    trend, penalty = _trend_terms(peaks, ppm, prior)
    # The variance has a constant part, one that grows below m/z 100, and one that grows for weak peaks.
    noise = np.column_stack([np.ones(len(peaks)), (100 / peaks.mz) ** 2, np.exp(-peaks.height)])
    variances = np.full(3, (ppm / 4) ** 2 / 2)
    offset = np.full(len(peaks), _mode(errors, shares, prior.search_over_accuracy * ppm))
    spread = np.sqrt(noise @ variances)
    for _ in range(ROUNDS):
        residual, scale = errors - offset[feature], spread[feature]
        core = (
            (1 - prior.outlier_share) * student(residual, scale) / error_density(residual, scale, ppm, prior)
        )
        shares = believed(offset, spread) * core
        pull = shares * (DEGREES_OF_FREEDOM + 1) / (DEGREES_OF_FREEDOM + (residual / scale) ** 2)
        weighted = trend[feature].T * (pull / scale**2)
        offset = trend @ np.linalg.solve(weighted @ trend[feature] + penalty, weighted @ errors)
        squares = pull * (errors - offset[feature]) ** 2
        variances *= (noise[feature].T @ (squares / scale**4)) / (noise[feature].T @ (shares / scale**2))
        spread = np.sqrt(noise @ variances + prior.smallest_spread**2)
    # A few matches lie closer to their own fit than new ones would.
    matches, fewest = float(shares.sum()), prior.fewest_matches
    return result(offset, spread * (1 + fewest / max(matches, fewest)), round(matches))


def _mode(errors: Floats, shares: Floats, reach: float) -> float:
    """The peak of a smoothed histogram, from which the fit starts."""
    grid = np.linspace(-reach, reach, 101)
    counts = np.bincount(np.searchsorted(grid, errors).clip(0, 100), shares, len(grid))
    return float(grid[np.argmax(np.convolve(counts, np.hanning(11), "same"))])


def _trend_terms(peaks: Peaks, ppm: float, prior: MassErrorPrior) -> tuple[Floats, Floats]:
    """A broken line in log m/z, with slopes in intensity and time; and the penalty that keeps it smooth."""
    knots = len(prior.knots)
    lines = [np.interp(np.log(peaks.mz), np.log(prior.knots), row) for row in np.eye(knots)]
    when = np.nan_to_num(np.argsort(np.argsort(peaks.rt, kind="stable")) / len(peaks) - 0.5)
    when = np.where(np.isfinite(peaks.rt), when, 0.0)
    terms = np.column_stack(
        [*lines, peaks.height, np.maximum(peaks.height - prior.saturation_height, 0), when]
    )
    steps = np.diff(np.eye(knots, terms.shape[1]), axis=0)
    ridge = np.diag([1 / (prior.offset_prior * ppm) ** 2] * knots + [1 / (prior.slope_prior * ppm) ** 2] * 3)
    return terms, steps.T @ steps / (prior.step_prior * ppm) ** 2 + ridge
