"""Isotopologues, with fine structure merged where the instrument cannot resolve it."""

from dataclasses import dataclass
from functools import cache, lru_cache

import IsoSpecPy
from molmass import ELEMENTS

from mzbayes.chemistry.formula import Formula, atom_mass, split_label

CARBON_13 = atom_mass("[13C]") - atom_mass("C")
CARBON_13_RATIO = 0.0108  # To 12C, in nature.
DEFAULT_RESOLUTION = 70_000.0
# Lines this much weaker than the weakest wanted peak still move a merged peak's centre.
FINE_STRUCTURE_DEPTH = 0.05


@dataclass(frozen=True)
class Isotopologue:
    """A peak: its strongest line's name (`13C`, `13C2`, `13C 34S`), and its place beside the monoisotopic."""

    label: str
    mass_shift: float
    abundance: float


def isotopologues(
    ion: Formula, resolution: float = DEFAULT_RESOLUTION, min_abundance: float = 0.01
) -> list[Isotopologue]:
    """Peaks other than the monoisotopic one, with at least `min_abundance` of its height, by mass.

    Lines closer than mass / resolution merge into one peak at their weighted mean.
    """
    width = ion.mass / resolution
    lines = _fine_structure(_isotopic_atoms(ion), min_abundance * FINE_STRUCTURE_DEPTH)
    peaks: list[list[Isotopologue]] = []
    for line in lines:
        near = (peak for peak in peaks if abs(peak[0].mass_shift - line.mass_shift) < min(width, 0.3))
        peak = next(near, None)
        if peak is None:
            peaks.append([line])
        else:
            peak.append(line)
    merged = (_centroid(peak) for peak in peaks)
    return sorted((peak for peak in merged if peak.abundance >= min_abundance), key=lambda p: p.mass_shift)


def _centroid(lines: list[Isotopologue]) -> Isotopologue:
    total = sum(line.abundance for line in lines)
    return Isotopologue(
        lines[0].label, sum(line.mass_shift * line.abundance for line in lines) / total, total
    )


def _isotopic_atoms(ion: Formula) -> tuple[tuple[str, int], ...]:
    """Labelled atoms and elements with one isotope leave the pattern as it is."""
    return tuple(atom for atom in ion.atoms if not split_label(atom[0])[0] and len(_isotopes(atom[0])) > 1)


@cache
def _isotopes(symbol: str) -> tuple[tuple[int, float, float], ...]:
    """Mass number, mass and abundance, the commonest first."""
    known = sorted(ELEMENTS[symbol].isotopes.values(), key=lambda isotope: -isotope.abundance)
    return tuple((i.massnumber, i.mass, i.abundance) for i in known if i.abundance > 0)


@lru_cache(maxsize=1 << 15)
def _fine_structure(atoms: tuple[tuple[str, int], ...], threshold: float) -> tuple[Isotopologue, ...]:
    """Every line but the monoisotopic, down to `threshold` of the strongest, the strongest first."""
    if not atoms:
        return ()
    tables = [_isotopes(symbol) for symbol, _ in atoms]
    pattern = IsoSpecPy.IsoThreshold(
        threshold,
        formula="",
        get_confs=True,
        atomCounts=[count for _, count in atoms],
        isotopeMasses=[[mass for _, mass, _ in table] for table in tables],
        isotopeProbabilities=[[share for _, _, share in table] for table in tables],
    )
    base_mass, base_share = 0.0, 1.0
    for (_, count), table in zip(atoms, tables, strict=True):
        base_mass += table[0][1] * count
        base_share *= table[0][2] ** count
    lines = []
    for mass, share, configuration in pattern:
        label = " ".join(
            f"{isotope[0]}{symbol}{count if count > 1 else ''}"
            for (symbol, _), table, counts in zip(atoms, tables, configuration, strict=True)
            for isotope, count in zip(table[1:], counts[1:], strict=True)
            if count
        )
        if label:
            lines.append(Isotopologue(label, mass - base_mass, share / max(base_share, 1e-300)))
    return tuple(sorted(lines, key=lambda line: -line.abundance))
