"""Neutral structures and formulas, from whatever a source gives."""

from dataclasses import dataclass
from functools import cache

from rdkit import Chem, RDLogger
from rdkit.Chem import rdMolDescriptors
from rdkit.Chem.MolStandardize import rdMolStandardize

from mzbayes.chemistry.formula import Formula, parse_formula
from mzbayes.database.protonation import from_formula, from_inchi, with_protons

RDLogger.DisableLog("rdApp.*")

HEAVIEST = 2000.0
_COFACTOR_METALS = {"Fe", "Mg", "Co", "Ni"}
_LIGHTEST_METAL_COFACTOR = 550.0
_ELEMENTS = {"C", "H", "N", "O", "P", "S", "Se", "F", "Cl", "Br", "I", "As", "B", "Si", "Mo"}
# Phosphate, di- and triphosphate, sulfate, sulfite, thiosulfate and nitrate.
_MEASURED_INORGANICS = {"H3O4P", "H4O7P2", "H5O10P3", "H2O4S", "H2O3S", "H2O3S2", "HNO3"}
# Some acylcarnitines in the sources have their ester on the wrong carbon.
_MISDRAWN_CARNITINE = Chem.MolFromSmarts("C(=O)O[CH]([CH2][CH2]C(=O)O)[N+](C)(C)C")
_CARBANION = Chem.MolFromSmarts("[#6-;!$(*~[*+])]")
_UNCHARGER = rdMolStandardize.Uncharger()


class UnusableError(ValueError):
    """The record is not one compound that LC-MS could see. The message is the reason."""


@dataclass(frozen=True)
class Molecule:
    formula: str
    charge: int = 0
    smiles: str = ""
    inchi: str = ""
    inchikey: str = ""


@cache
def from_structure(text: str, name: str = "") -> Molecule:
    """From a SMILES or an InChI."""
    drawn = Chem.MolFromInchi(text) if text.startswith("InChI=") else Chem.MolFromSmiles(text)
    if drawn is None or "*" in text:
        raise UnusableError("generic or unreadable structure")
    if drawn.HasSubstructMatch(_MISDRAWN_CARNITINE):
        raise UnusableError("generic or unreadable structure")
    neutral = _uncharged(drawn)
    inchi = Chem.rdinchi.MolToInchi(neutral)[0]
    if not inchi or "/i" in inchi:
        raise UnusableError("generic or unreadable structure")
    species = from_inchi(inchi, name=name)
    _check(species.formula, mixture="." in inchi.split("/")[1] or inchi.split("/")[1][0].isdigit())
    inchi = with_protons(inchi, species.protons)
    if not _has_formula(neutral, species.formula):
        # The uncharger leaves a betaine's cation as it is.
        neutral = Chem.MolFromInchi(inchi) or neutral
        if not _has_formula(neutral, species.formula) and species.formula.counts.keys() <= _ELEMENTS:
            raise UnusableError("generic or unreadable structure")
    return Molecule(
        str(species.formula), species.charge, Chem.MolToSmiles(neutral), inchi, Chem.InchiToInchiKey(inchi)
    )


def from_charged_formula(formula: str, charge: int, name: str) -> Molecule:
    try:
        species = from_formula(formula, charge, "", name, protonated=True)
    except ValueError:
        raise UnusableError("generic, polymeric or missing formula") from None
    if species.doubt or "." in formula:
        raise UnusableError("formula of no neutral molecule")
    _check(species.formula, mixture=False)
    return Molecule(str(species.formula), species.charge)


@cache
def heavy_atoms(formula: str) -> str:
    """The formula without hydrogen, which all protonation states share. Empty if it is generic."""
    try:
        return str(Formula.of(parse_formula(formula).counts | {"H": 0}))
    except ValueError:
        return ""


def _uncharged(drawn: Chem.Mol) -> Chem.Mol:
    """Carbanions get their proton first, since the uncharger skips them or breaks their ring."""
    molecule = Chem.Mol(drawn)
    if carbanions := molecule.GetSubstructMatches(_CARBANION):
        Chem.Kekulize(molecule, clearAromaticFlags=True)
        for (position,) in carbanions:
            atom = molecule.GetAtomWithIdx(position)
            atom.SetNumExplicitHs(atom.GetTotalNumHs() + 1)
            atom.SetFormalCharge(0)
        Chem.SanitizeMol(molecule)
    return Chem.MolFromSmiles(Chem.MolToSmiles(_UNCHARGER.uncharge(molecule))) or drawn


def _has_formula(molecule: Chem.Mol, formula: Formula) -> bool:
    return parse_formula(rdMolDescriptors.CalcMolFormula(molecule)) == formula


def _check(formula: Formula, mixture: bool) -> None:
    others = formula.counts.keys() - _ELEMENTS
    cofactor = (
        others
        and others <= _COFACTOR_METALS
        and formula.mass > _LIGHTEST_METAL_COFACTOR
        and formula["N"] >= 4
    )
    if (others or mixture) and not cofactor:
        raise UnusableError("salt, mixture or metal compound")
    if not formula["C"] and str(formula) not in _MEASURED_INORGANICS:
        raise UnusableError("no carbon")
    if formula.mass > HEAVIEST or not formula["H"]:
        raise UnusableError(f"no hydrogen, or heavier than {HEAVIEST:g}")
