"""What every link between two features of one molecule is judged by."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mzbayes.arrays import Floats, Ints
from mzbayes.chemistry.ions import main_ion
from mzbayes.matching.joint.coelution import (
    WIDEST_GAP,
    Coelution,
    PairClasses,
    chance_pairs,
    learn_coelution,
)
from mzbayes.matching.joint.mass_error import MassError, error_density
from mzbayes.matching.joint.peaks import PeakIndex, Peaks

CARBON_13 = 1.0033548
SPREADS_SEARCHED = 6.0
# Differences that so often join two ions of one molecule that co-elution can be learned from them.
PROBES = {
    "positive": (CARBON_13, 21.981944, -18.010565, -17.026549, 37.955882, -46.005479),
    "negative": (CARBON_13, 21.981944, -18.010565, 46.005479, -43.989829, 67.987424),
    "neutral": (),
}
PROBE_SHARE = 0.05


@dataclass(frozen=True)
class Mode:
    """One polarity's features and what has been learned of them. Features are numbered as in `peaks`."""

    peaks: Peaks
    error: MassError
    classes: PairClasses
    ppm: float

    @cached_property
    def mz(self) -> Floats:
        """Recalibrated."""
        return self.peaks.mz / (1 + self.error.offset * 1e-6)

    @cached_property
    def spread(self) -> Floats:
        """In daltons."""
        return self.error.spread * self.peaks.mz * 1e-6

    @cached_property
    def chance_density(self) -> Floats:
        """Features per dalton and second around each."""
        return self.peaks.per_dalton * self.peaks.time_density

    @cached_property
    def coelution(self) -> Coelution:
        shifts = PROBES[self.peaks.polarity] or (0.0,)
        everyone = np.arange(len(self.peaks))
        index = PeakIndex(self.mz, self.peaks.rt, WIDEST_GAP)
        found = [self._near(index, everyone, self.mz + shift, self.spread) for shift in shifts]
        parent, child, odds = (np.concatenate(arrays) for arrays in zip(*found, strict=True))
        rows = self.peaks.rows
        return learn_coelution(
            self.classes(rows[parent], rows[child]),
            PROBE_SHARE * odds,
            self.classes(*chance_pairs(self.classes.rt, rows, rows)),
            independent_pairs=10 * len(rows),
        )

    @cached_property
    def neutral_mass(self) -> Floats:
        """What each feature's molecule weighs, if the feature is its main ion."""
        return self.mz - main_ion(self.peaks.polarity).mass_shift

    def partners(self, parents: Ints, mz: Floats, spread: Floats) -> tuple[Ints, Ints, Floats]:
        """Features that co-elute with each parent at the expected m/z: the query, the feature, and the
        likelihood ratio of its mass, time and correlation against an unrelated feature."""
        query, child, odds = self._near(self._index, parents, mz, spread)
        rows = self.peaks.rows
        return query, child, odds * self.coelution.density[self.classes(rows[parents[query]], rows[child])]

    def mass_density(self, child: Ints, mz: Floats, spread: Floats) -> Floats:
        """Per dalton, for a feature expected at an m/z that is itself uncertain."""
        scale = 1e6 / mz
        both = np.hypot(spread, self.spread[child]) * scale
        return error_density((self.mz[child] - mz) * scale, both, self.ppm / 2) * scale

    def tolerance(self, mz: Floats, spread: Floats) -> Floats:
        return np.asarray(np.maximum(1.5 * SPREADS_SEARCHED * spread, mz * self.ppm * 0.75e-6))

    @cached_property
    def _index(self) -> PeakIndex:
        return PeakIndex(self.mz, self.peaks.rt, self.coelution.window)

    def _near(self, index: PeakIndex, parents: Ints, mz: Floats, spread: Floats) -> tuple[Ints, Ints, Floats]:
        query, child = index.near(mz, self.tolerance(mz, spread), self.peaks.rt[parents])
        query, child = query[child != parents[query]], child[child != parents[query]]
        odds = self.mass_density(child, mz[query], spread[query]) / self.chance_density[child]
        return query, child, odds
