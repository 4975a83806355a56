"""What is believed of compounds' positions before the table is seen: a mean and a covariance."""

import json
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.priors.retention.descriptors import structure_points
from mzbayes.priors.retention.network import DATA, FACTORS, LABORATORIES

SIZES = DATA / "sizes.json"

# Lengths along the usual position and along the other factors: about the range that each covers.
_USUAL_LENGTH, _FACTOR_LENGTH = 0.3, 0.15


@dataclass(frozen=True)
class Sizes:
    """Standard deviations of the parts of a position, as shares of the time axis."""

    level: float
    noise: float
    # Of a structure that no laboratory taught. Its variance falls as 1 / (1 + laboratories).
    novelty: float = 0.0
    # Linear in the usual position, in the other factors, and in the descriptors.
    slope: float = 0.0
    factors: float = 0.0
    plane: float = 0.0
    # Smooth in the factors, in the descriptors, and in the descriptors at a third of the length.
    bends: float = 0.0
    relatives: float = 0.0
    neighbours: float = 0.0


# Only the ratios matter here, since the table's held-out errors set the scale.
UNTAUGHT = Sizes(level=0.25, noise=0.03, plane=0.25, relatives=0.25)


@cache
def fitted_sizes() -> dict[str, Sizes]:
    return {kind: Sizes(**sizes) for kind, sizes in json.loads(SIZES.read_text("utf-8")).items()}


@dataclass(frozen=True)
class Prior:
    """One row per compound. Indexing takes some of them."""

    sizes: Sizes
    points: Floats
    factors: Floats
    laboratories: Floats

    @classmethod
    def untaught(cls, points: Floats) -> "Prior":
        return cls(UNTAUGHT, points, np.full((len(points), 1), 0.5), np.zeros(len(points)))

    @classmethod
    def taught(cls, described: pd.DataFrame, kind: str, sizes: Sizes) -> "Prior":
        factors, laboratories = (described[names[kind]].to_numpy(float) for names in (FACTORS, LABORATORIES))
        return cls(sizes, structure_points(described), factors / 100, laboratories)

    def __getitem__(self, rows: "np.ndarray | slice") -> "Prior":
        return Prior(self.sizes, self.points[rows], self.factors[rows], self.laboratories[rows])

    def centred(self, centre: Floats) -> "Prior":
        return replace(self, points=self.points - centre)

    @property
    def means(self) -> Floats:
        return self.factors[:, 0]

    @property
    def noise(self) -> Floats:
        """The variance that a compound shares with no other."""
        return self.sizes.noise**2 + self.sizes.novelty**2 / (1 + self.laboratories)

    @property
    def variances(self) -> Floats:
        smooth = self.sizes.bends**2 + self.sizes.relatives**2 + self.sizes.neighbours**2
        return np.asarray(smooth + (self._linear() ** 2).sum(axis=1))

    def covariance(self, other: "Prior") -> Floats:
        """Without the noise."""
        sizes, total = self.sizes, self._linear() @ other._linear().T
        distances = _distances(self.points, other.points)
        _add_matern(total, distances, sizes.relatives)
        if sizes.neighbours:
            _add_matern(total, 3 * distances, sizes.neighbours)
        if sizes.bends:
            lengths = np.where(np.arange(self.factors.shape[1]) == 0, _USUAL_LENGTH, _FACTOR_LENGTH)
            _add_matern(total, _distances(self.factors / lengths, other.factors / lengths), sizes.bends)
        return total

    def _linear(self) -> Floats:
        sizes = self.sizes
        parts = [np.full(len(self.points), sizes.level), sizes.slope * (self.means - 0.5)]
        parts.append(sizes.factors * self.factors[:, 1:])
        return np.column_stack([*parts, sizes.plane * self.points] if sizes.plane else parts)


def _distances(left: Floats, right: Floats) -> Floats:
    """Times the root of 3. In place, since these are the largest arrays of the stage."""
    squares = left @ (-6 * right.T)
    squares += 3 * (left**2).sum(axis=1)[:, None]
    squares += 3 * (right**2).sum(axis=1)
    return np.asarray(np.sqrt(np.maximum(squares, 0, out=squares), out=squares))


def _add_matern(total: Floats, distances: Floats, size: float) -> None:
    """Matérn 3/2."""
    decay = np.negative(distances)
    np.exp(decay, out=decay)
    decay *= size**2
    total += decay
    decay *= distances
    total += decay
