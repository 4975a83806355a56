"""A structure's functional groups, and the pieces that can break off it. reactivity.toml has the rules."""

import tomllib
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from rdkit import Chem

from mzbayes.chemistry.formula import Formula
from mzbayes.chemistry.series import definitions, series_name

# Beyond these, a molecule would explain chance neighbours more often than its own fragments.
MOST_LOSSES = 8
# Smaller ions lie below most scan ranges, and smaller losses are ion forms of every molecule.
FEWEST_ATOMS_LEFT, FEWEST_ATOMS_LOST = 4, 2

_RULES = tomllib.loads(Path(__file__).with_name("reactivity.toml").read_text("utf-8"))
_GROUPS = {name: Chem.MolFromSmarts(smarts) for name, smarts in _RULES["groups"].items()}
_BONDS = {name: Chem.MolFromSmarts(smarts) for name, smarts in _RULES["bonds"].items()}


def functional_groups(molecule: Chem.Mol) -> list[str]:
    counts = {name: len(molecule.GetSubstructMatches(pattern)) for name, pattern in _GROUPS.items()}
    repeated = [name for name, (group, least) in _RULES["repeated"].items() if counts[group] >= least]
    return [name for name, count in counts.items() if count] + repeated


def neutral_losses(molecule: Chem.Mol) -> dict[str, str]:
    """The formula of each loss, and the kind of bond that breaks for it."""
    losses: dict[str, str] = {}
    bonds = [
        (kind, match[:2])
        for kind, pattern in _BONDS.items()
        for match in molecule.GetSubstructMatches(pattern)
    ]
    if not bonds:
        return losses
    atoms = [molecule.GetAtomWithIdx(index) for index in range(molecule.GetNumAtoms())]
    neighbours = [[other.GetIdx() for other in atom.GetNeighbors()] for atom in atoms]
    symbols, hydrogens = [atom.GetSymbol() for atom in atoms], [atom.GetTotalNumHs() for atom in atoms]
    charges = [atom.GetFormalCharge() for atom in atoms]
    for kind, (first, second) in bonds:
        for start, stop, gained in ((first, second, -1), (second, first, 1)):
            piece = set(_reachable(neighbours, start, stop))
            counts = Counter(symbols[index] for index in piece)
            keeps_carbon = symbols.count("C") > counts["C"]
            if keeps_carbon and FEWEST_ATOMS_LOST <= len(piece) <= len(atoms) - FEWEST_ATOMS_LEFT:
                # A charged piece leaves without its proton.
                counts["H"] = sum(hydrogens[index] - charges[index] for index in piece) + gained
                if counts["H"] >= 0:
                    losses.setdefault(str(Formula.of(counts)), kind)
        if len(losses) >= MOST_LOSSES:
            break
    return losses


def is_of_series(molecule: Chem.Mol, series: str) -> bool:
    """For a structure that has the formula of one of its members."""
    pattern = _series_patterns().get(series)
    return pattern is not None and molecule.HasSubstructMatch(pattern)


@cache
def _series_patterns() -> dict[str, Chem.Mol]:
    return {series_name(one): Chem.MolFromSmarts(one.pattern) for one in definitions().named if one.pattern}


def _reachable(neighbours: list[list[int]], start: int, stop: int) -> Iterator[int]:
    seen, waiting = {start, stop}, [start]
    while waiting:
        yield (atom := waiting.pop())
        fresh = [other for other in neighbours[atom] if other not in seen]
        seen.update(fresh)
        waiting += fresh
