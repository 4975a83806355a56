"""Isotopologues, with fine structure merged where the instrument cannot resolve it."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import IsoSpecPy
import numpy as np
import pandas as pd
from molmass import ELEMENTS

from mzbayes.arrays import Floats, Ints, expand_ranges, starts_of, sums_by
from mzbayes.chemistry.compositions import Elements
from mzbayes.chemistry.formula import Formula, atom_mass, split_label

CARBON_13 = atom_mass("[13C]") - atom_mass("C")
CARBON_13_RATIO = 0.0108  # To 12C, in nature.
DEFAULT_RESOLUTION = 70_000.0
# Lines this much weaker than the weakest wanted peak still move a merged peak's centre.
FINE_STRUCTURE_DEPTH = 0.05
# In daltons: lines of different nominal mass never merge.
WIDEST_PEAK = 0.3


@dataclass(frozen=True)
class Isotopologue:
    """A peak: its strongest line's name (`13C`, `13C2`, `13C 34S`), and its place beside the monoisotopic."""

    label: str
    mass_shift: float
    abundance: float


class Patterns(NamedTuple):
    """The peaks of many ions, by ion and then by mass. `label` is a place in `labels`."""

    ion: Ints
    label: Ints
    mass_shift: Floats
    abundance: Floats
    labels: list[str]


def isotopologues(
    ion: Formula, resolution: float = DEFAULT_RESOLUTION, min_abundance: float = 0.01
) -> list[Isotopologue]:
    """Peaks other than the monoisotopic one, with at least `min_abundance` of its height, by mass.

    Lines closer than mass / resolution merge into one peak at their weighted mean.
    """
    return list(_peaks_of(ion, resolution, min_abundance))


@lru_cache(maxsize=1 << 15)
def _peaks_of(ion: Formula, resolution: float, min_abundance: float) -> tuple[Isotopologue, ...]:
    elements = Elements.of([ion])
    peaks = isotope_patterns(elements, elements.counts([ion]), resolution, min_abundance)
    labels = [peaks.labels[label] for label in peaks.label]
    return tuple(map(Isotopologue, labels, peaks.mass_shift.tolist(), peaks.abundance.tolist()))


def isotope_patterns(elements: Elements, counts: Ints, resolution: float, min_abundance: float) -> Patterns:
    """`isotopologues` for each row of atom counts."""
    ion, label, shift, abundance, labels = _fine_structure(
        elements, counts, min_abundance * FINE_STRUCTURE_DEPTH
    )
    width = np.minimum(elements.masses(counts) / resolution, WIDEST_PEAK)[ion]
    # The strongest line that is left at a nominal mass heads a peak, and takes the lines near it.
    nominal = shift.round().astype(np.int64)
    group = ion * (np.abs(nominal).max(initial=0) * 2 + 1) + nominal
    left, head = np.lexsort((-abundance, group)), np.zeros(len(ion), np.int64)
    while len(left):
        opens = np.append(True, np.diff(group[left]) != 0)
        head[left] = left[opens][np.cumsum(opens) - 1]
        left = left[np.abs(shift[left] - shift[head[left]]) >= width[left]]
    total = sums_by(head, abundance, len(ion))
    peaks = np.flatnonzero((total >= min_abundance) & (total > 0))
    centre = sums_by(head, shift * abundance, len(ion))[peaks] / total[peaks]
    order = np.lexsort((centre, ion[peaks]))
    peaks = peaks[order]
    return Patterns(ion[peaks], label[peaks], centre[order], total[peaks], labels)


def _fine_structure(elements: Elements, counts: Ints, threshold: float) -> Patterns:
    """Every line but the monoisotopic, down to `threshold` of the strongest, element by element."""
    ion, label, labels = np.arange(len(counts)), np.zeros(len(counts), np.int64), [""]
    shift, abundance, strength = np.zeros(len(ion)), np.ones(len(ion)), np.ones(len(ion))
    for symbol, column in zip(elements.symbols, counts.T, strict=True):
        # Labelled atoms and elements with one isotope leave the pattern as it is.
        if not column.any() or split_label(symbol)[0] or len(_isotopes(symbol)) < 2:
            continue
        atoms, which = np.unique(column, return_inverse=True)
        own = [_element_lines(symbol, count, threshold) for count in atoms.tolist()]
        starts, names = (
            starts_of([len(names) for names, _ in own]),
            [name for names, _ in own for name in names],
        )
        shifts, abundances, strengths = np.hstack([values for _, values in own])
        # Each count's lines come strongest first, so those that a line can take are a run of them.
        keys = np.repeat(2 * np.arange(len(own)), np.diff(starts)) + 1 - strengths
        reach = 2 * which[ion] + 1 - threshold / strength
        old, new = expand_ranges(starts[which[ion]], np.searchsorted(keys, reach, "right"))
        ion, shift = ion[old], shift[old] + shifts[new]
        abundance, strength = abundance[old] * abundances[new], strength[old] * strengths[new]
        words, word = np.unique(names, return_inverse=True)
        label, pairs = pd.factorize(label[old] * len(words) + word[new])
        labels = [
            f"{labels[pair // len(words)]} {words[pair % len(words)]}".strip() for pair in pairs.tolist()
        ]
    heavy = np.array([name != "" for name in labels])[label]
    return Patterns(ion[heavy], label[heavy], shift[heavy], abundance[heavy], labels)


@cache
def _isotopes(symbol: str) -> tuple[tuple[int, float, float], ...]:
    """Mass number, mass and abundance, the commonest first."""
    known = sorted(ELEMENTS[symbol].isotopes.values(), key=lambda isotope: -isotope.abundance)
    return tuple((i.massnumber, i.mass, i.abundance) for i in known if i.abundance > 0)


@cache
def _element_lines(symbol: str, count: int, threshold: float) -> tuple[list[str], Floats]:
    """Strongest first: labels; and rows of shifts, and heights against the monoisotopic and the first."""
    if not count:
        return [""], np.array([[0.0], [1.0], [1.0]])
    numbers, masses, shares = zip(*_isotopes(symbol), strict=True)
    pattern = IsoSpecPy.IsoThreshold(
        threshold,
        formula="",
        get_confs=True,
        atomCounts=[count],
        isotopeMasses=[masses],
        isotopeProbabilities=[shares],
    )
    mass, share, configurations = zip(*sorted(pattern, key=lambda line: -line[1]), strict=True)
    labels = [
        " ".join(
            f"{number}{symbol}{n if n > 1 else ''}"
            for number, n in zip(numbers[1:], atoms[1:], strict=True)
            if n
        )
        for (atoms,) in configurations
    ]
    heights = np.array(share)
    base = max(shares[0] ** count, 1e-300)
    return labels, np.array([np.array(mass) - masses[0] * count, heights / base, heights / heights.max()])
