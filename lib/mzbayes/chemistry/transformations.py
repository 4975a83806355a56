"""The changes of formula that metabolism commonly makes."""

import re

from mzbayes.chemistry.formula import Formula, parse_formula

TRANSFORMATIONS = (
    *("H2", "O", "CH2", "C2H4", "H2O", "CO", "CO2", "NH", "NH3", "O-NH", "O-NH3", "CHNO"),
    *("HPO3", "H2P2O6", "SO3"),
    # Acetyl, malonyl, isoprene and palmitoyl; then adenylate, coenzyme A and glutathione.
    *("C2H2O", "C3H2O3", "C5H8", "C16H30O", "C10H12N5O6P", "C21H34N7O15P3S", "C10H15N3O5S"),
    # Residues of pentose, deoxyhexose, hexose, glucuronate, N-acetylhexosamine and a disaccharide.
    *("C5H8O4", "C6H10O4", "C6H10O5", "C6H8O6", "C8H13NO5", "C12H20O10"),
    # Amino acid residues.
    *("C2H3NO", "C3H5NO", "C3H5NO2", "C5H7NO", "C5H9NO", "C4H7NO2", "C3H5NOS", "C6H11NO", "C4H6N2O2"),
    *("C4H5NO3", "C5H8N2O2", "C6H12N2O", "C5H7NO3", "C5H9NOS", "C6H7N3O", "C9H9NO", "C6H12N4O"),
    *("C9H9NO2", "C11H10N2O"),
)


def parse_transformation(text: str) -> Formula:
    """`CH2`, or atoms gained and lost, as in `O-NH`."""
    terms = re.findall("([+-]?)([^+-]+)", text)
    return sum((parse_formula(atoms) * (-1 if sign == "-" else 1) for sign, atoms in terms), Formula())
