"""How strongly time, correlation and the user's groups say that two features are one molecule."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, sums_by
from mzbayes.features.correlation import MIN_SAMPLES, log_profiles, pair_correlations

WIDEST_GAP = 20.0
GAP_EDGES = np.array([0.0, 0.15, 0.3, 0.6, 1.2, 2.4, 5.0, 10.0, WIDEST_GAP])
# The last class of correlation is "not known"; the classes of label are same, other and not known.
CORRELATION_EDGES = np.array([0.0, 0.3, 0.55, 0.75, 0.88, 0.95])
USUAL_GAPS = np.array([0.14, 0.12, 0.18, 0.24, 0.2, 0.09, 0.025, 0.005])
USUAL_CORRELATIONS = np.array([0.02, 0.04, 0.07, 0.14, 0.2, 0.23, 0.3])
CHANCE_CORRELATIONS = np.array([0.3, 0.3, 0.18, 0.11, 0.06, 0.03, 0.02])
USUAL_LABELS = np.array([0.9, 0.1])
CHANCE_LABELS = np.array([0.2, 0.8])
PSEUDO_PAIRS = 20.0
CHANCE_PAIRS = 40_000
ROUNDS = 12
SHAPE = (len(GAP_EDGES) - 1, len(CORRELATION_EDGES) + 2, 3)


class PairClasses:
    """Sorts pairs of the table's rows into classes of time gap, correlation and label."""

    def __init__(self, features: pd.DataFrame) -> None:
        self.rt = features["rt"].to_numpy(float)
        self._profiles = log_profiles(features)
        labels = features["source_group"]
        self._labels = np.where(labels == "", -1, pd.factorize(features["polarity"] + labels)[0])
        self._polarity = pd.factorize(features["polarity"])[0]

    def __call__(self, one: Ints, other: Ints, delay: float = 0.0) -> tuple[Ints, Ints, Ints]:
        gaps = np.searchsorted(GAP_EDGES[1:-1], np.abs(self.rt[other] - self.rt[one] - delay), "right")
        correlation, samples = pair_correlations(self._profiles, one, other)
        known = np.isfinite(correlation) & (samples >= MIN_SAMPLES)
        strength = np.where(known, np.searchsorted(CORRELATION_EDGES, correlation), SHAPE[1] - 1)
        first, second = self._labels[one], self._labels[other]
        labelled = (first >= 0) & (second >= 0) & (self._polarity[one] == self._polarity[other])
        return gaps, strength, np.where(labelled, first != second, 2)


@dataclass(frozen=True)
class Coelution:
    """`density` is, by class, a true partner's density in time, corrected for chance look-alikes."""

    density: Floats
    gaps: Floats
    pairs: int

    @property
    def window(self) -> float:
        """The gap within which nearly all partners lie."""
        return float(GAP_EDGES[1 + np.searchsorted(np.cumsum(self.gaps[:-1]), 0.985)])

    def summary(self) -> dict[str, Any]:
        median = np.interp(0.5, np.cumsum([0, *self.gaps]), GAP_EDGES)
        return {"learned_from_pairs": self.pairs, "median_gap_s": round(median, 2), "window_s": self.window}


def chance_pairs(rt: Floats, ones: Ints, others: Ints, delay: float = 0.0) -> tuple[Ints, Ints]:
    """Pairs within the widest gap, spread evenly over features and neighbours, whatever their mass."""
    ones, others = ones[np.isfinite(rt[ones])], others[np.isfinite(rt[others])]
    if not len(ones):
        return ones, ones
    ones, others = (rows[np.argsort(rt[rows], kind="stable")] for rows in (ones, others))
    steps = np.arange(min(CHANCE_PAIRS, len(ones) * len(others)))
    one = ones[steps * len(ones) // max(len(steps), 1)]
    low, high = (np.searchsorted(rt[others], rt[one] + delay + side) for side in (-WIDEST_GAP, WIDEST_GAP))
    golden = (steps * 0.6180339887498949) % 1
    one, position = one[high > low], (low + golden * (high - low)).astype(np.int64)[high > low]
    other = others[position]
    return one[one != other], other[one != other]


def learn_coelution(
    probes: tuple[Ints, Ints, Ints], odds: Floats, chance: tuple[Ints, Ints, Ints], independent_pairs: float
) -> Coelution:
    """From pairs whose masses suggest one molecule, with `odds` per unit of `density`, and chance ones."""
    widths = 2 * np.diff(GAP_EDGES)
    counts = np.zeros(SHAPE)
    np.add.at(counts, chance, min(1.0, independent_pairs / max(len(chance[0]), 1)))
    by_gap = _shares(counts.sum(axis=(1, 2)), widths / widths.sum(), 10 * PSEUDO_PAIRS)
    by_strength = _given_gap(counts.sum(axis=2), CHANCE_CORRELATIONS)
    by_label = _given_gap(counts.sum(axis=1), CHANCE_LABELS)
    background = by_gap[:, None, None] * by_strength[:, :, None] * by_label[:, None, :]
    shares = np.zeros(len(odds))
    for _ in range(ROUNDS):
        gap, strength, label = (sums_by(c, shares, n) for c, n in zip(probes, SHAPE, strict=True))
        gaps = _shares(gap, USUAL_GAPS)
        strengths = np.append(_shares(strength[:-1], USUAL_CORRELATIONS), 1.0)
        labels = np.append(_shares(label[:-1], USUAL_LABELS), 1.0)
        density = gaps[:, None, None] * strengths[:, None] * labels / background / widths.sum()
        weights = odds * density[probes]
        shares = weights / (1 + weights)
    return Coelution(density, gaps, round(float(shares.sum())))


def _shares(counts: Floats, usual: Floats, pseudo: float = PSEUDO_PAIRS) -> Floats:
    return np.asarray((counts + pseudo * usual) / (counts.sum(axis=-1, keepdims=True) + pseudo))


def _given_gap(counts: Floats, usual: Floats) -> Floats:
    """Shares of the known classes within each class of gap; "not known" tells nothing, and gets 1."""
    known = _shares(counts[:, :-1], _shares(counts[:, :-1].sum(axis=0), usual))
    return np.column_stack([known, np.ones(len(counts))])
