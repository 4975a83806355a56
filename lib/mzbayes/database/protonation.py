"""One compound's formula without its protonation state, and the charge that it then still has.

Sources write acids as anions, amines as cations, and betaines either way. Only what no proton can
remove is a permanent charge: choline has one; carnitine and NAD+ are neutral inner salts.
"""

import re
from dataclasses import dataclass

from mzbayes.chemistry.everyday import VALENCES
from mzbayes.chemistry.formula import Formula, parse_charged_formula, parse_formula, split_label
from mzbayes.errors import InputError

_NO_MOLECULE = "a formula that does not fit its charge, used all the same; check it or give the charge"
_HYDROGEN = parse_formula("H")
_LAYER = re.compile(r"/([qp])([^/]*)")
_PROTON_LAYER = re.compile(r"/p[+-]\d+")
_COMPONENT_CHARGE = re.compile(r"(?:(\d{1,3})\*)?([+-]\d{1,2})")

# Cations with no acid group to give up a proton, for where no structure shows it.
_CATION_NAME = re.compile(
    r"(?<!phospho)(?<!phosphoryl)(?<!phosphatidyl)(?<!cdp-)choline$|^thiamine?$|berberine$|sinapine$|methylnicotinamide$"
    r"|nicotinamide[ -](?:beta-)?ribos|ribosylnicotinamide$",
    re.I,
)
_ION_NAME = re.compile(r"ium\b|\+\)?$|cation$|chol|thiamin|carnitine|betaine|anidin|inidin|adenosyl", re.I)
_ANION_NAME = re.compile(r"ate$|-\)$|anion$", re.I)


@dataclass(frozen=True)
class Species:
    """`protons` is what the InChI's /p layer would be. `doubt` says what the user should check."""

    formula: Formula
    charge: int = 0
    protons: int = 0
    doubt: str = ""


def from_inchi(inchi: str, written: str = "", name: str = "") -> Species | None:
    """The species of an InChI, or None where it is of other atoms than the `written` formula."""
    main = re.split("/[fr]", inchi)[0]
    skeleton = parse_formula(main.split("/")[1])
    layers = dict(_LAYER.findall(main))
    own = sum(int(times or 1) * int(size) for times, size in _COMPONENT_CHARGE.findall(layers.get("q", "")))
    # Protons that balance a metal or a counter-ion belong to the compound.
    protons = -own if own < 0 else min(max(int(layers.get("p", 0)), -own), 0)
    if layers == {"p": "+1"} and _CATION_NAME.search(name):
        protons = 1  # InChI takes the proton of a pyridinium's amide as mobile.
    formula = skeleton + _HYDROGEN * protons
    if written:
        stated = parse_formula(written)
        if _heavy_atoms(stated) != _heavy_atoms(formula):
            return None
        formula = _with_labels(formula, stated)
    elif "/i" in main:
        raise InputError("an isotope-labelled structure needs its formula, such as C5[13C]H12O6")
    return Species(formula, own + protons, protons)


def with_protons(inchi: str, protons: int) -> str:
    """The InChI of the protonation state that `from_inchi` chose."""
    return _PROTON_LAYER.sub(f"/p{protons:+d}" if protons else "", inchi)


def from_formula(written: str, charge: int, inchikey: str, name: str, *, protonated: bool) -> Species:
    """The species where there is no structure. `protonated` says that the source gives forms at pH 7."""
    formula, suffix = parse_charged_formula(written)
    charge = suffix or charge
    unpaired = has_odd_electrons(formula)
    protons = ord(inchikey[-1]) - ord("N") if inchikey else 0
    if protons and not charge and (unpaired or protons % 2 == 0):
        charge = protons
    if not charge:
        return _unstated_charge(formula, inchikey, name) if unpaired else Species(formula)
    if unpaired is False and charge % 2:
        return Species(formula)  # The charge at pH 7, beside a formula that is already neutral.
    if charge < 0:
        removed = charge
    elif _CATION_NAME.search(name):
        removed = 0
    else:
        removed = min(max(protons, 0) if inchikey else charge * protonated, charge, formula["H"])
    doubt = _NO_MOLECULE if unpaired and charge % 2 == 0 else ""
    return Species(formula - _HYDROGEN * removed, charge - removed, max(protons - max(removed, 0), 0), doubt)


def _unstated_charge(formula: Formula, inchikey: str, name: str) -> Species:
    """An odd number of electrons: an ion written without its sign or, rarely, a radical."""
    cationic = _ION_NAME.search(name) or _CATION_NAME.search(name) or _too_saturated(formula)
    if cationic or (inchikey and formula["N"]):
        return Species(formula, 1)
    if _ANION_NAME.search(name):
        return Species(formula + _HYDROGEN, doubt="an anion's formula, to which one proton was added")
    return Species(formula, doubt=_NO_MOLECULE)


def has_odd_electrons(formula: Formula) -> bool | None:
    """Whether the neutral atoms have an odd number of electrons. None with metals, or without carbon."""
    atoms = [(split_label(symbol)[1], count) for symbol, count in formula.atoms]
    if not any(element == "C" for element, _ in atoms) or any(e not in VALENCES for e, _ in atoms):
        return None
    return sum(VALENCES[element] * count for element, count in atoms) % 2 == 1


def _too_saturated(formula: Formula) -> bool:
    return formula["H"] > 2 * formula["C"] + 2 + formula["N"] + formula["P"]


def _heavy_atoms(formula: Formula) -> dict[str, int]:
    counts: dict[str, int] = {}
    for symbol, count in formula.atoms:
        if (element := split_label(symbol)[1]) != "H":
            counts[element] = counts.get(element, 0) + count
    return counts


def _with_labels(formula: Formula, stated: Formula) -> Formula:
    """An InChI's formula counts a labelled atom as the plain element."""
    for symbol, count in stated.atoms:
        number, element = split_label(symbol)
        if number:
            formula += Formula.of({symbol: count, element: -count})
    return formula
