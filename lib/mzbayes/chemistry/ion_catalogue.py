"""The ion forms of electrospray, and how common each is before a table has been seen."""

from dataclasses import dataclass

from mzbayes.chemistry.ions import IonForm, parse_ion_form


@dataclass(frozen=True)
class CatalogueEntry:
    """`leading`: how often the form leads a family, against the main ion; 0 if it never stands alone.

    `following`: the share of molecules that give it beside their leading ion.
    """

    form: IonForm
    leading: float
    following: float


USERS_FORM_LEADING = 0.05
USERS_FORM_FOLLOWING = 0.1

# A family is led by its first member in this order.
_LEADERS = {
    "positive": (
        ("[M+H]+", 1.0, 0.0),
        ("[M+NH4]+", 0.03, 0.05),
        ("[M+Na]+", 0.03, 0.25),
        ("[M+H-H2O]+", 0.03, 0.15),
        ("[M+2H]2+", 0.005, 0.02),
    ),
    "negative": (
        ("[M-H]-", 1.0, 0.0),
        ("[M+FA-H]-", 0.02, 0.05),
        ("[M+Hac-H]-", 0.01, 0.03),
        ("[M+Cl]-", 0.02, 0.05),
        ("[M-H-H2O]-", 0.01, 0.08),
        ("[M-2H]2-", 0.005, 0.02),
    ),
    "neutral": (("[M]", 1.0, 0.0),),
}
_FOLLOWERS = {
    "positive": {
        0.08: "[M+K]+ [M+H-NH3]+ [M+H-HCOOH]+ [2M+H]+",
        0.03: "[M+2Na-H]+ [2M+Na]+ [M+H-2H2O]+ [M+H-CO2]+ [M+ACN+H]+ [M+Na+HCOONa]+",
        0.01: "[M+2K-H]+ [M+Na+K-H]+ [M+3Na-2H]+ [M+ACN+Na]+ [M+MeOH+H]+ [M+Na+NaCl]+ "
        "[M+K+HCOONa]+ [M+Na+2HCOONa]+ [M+Na+CH3COONa]+ [M+H+Na]2+ [M+H+K]2+ [M+2Na]2+ [M+Ca]2+ "
        "[2M+K]+ [2M+NH4]+ [2M+2Na-H]+ [M+H-CO]+ [M+H-NH3-H2O]+ [M+H-NH3-HCOOH]+ [M+H-H2O-HCOOH]+",
        0.004: "[M+3H]3+ [M+Ca-H]+ [M+Fe-2H]+ [2M+Ca]2+ [2M+H+Na]2+ [2M+H+K]2+ [2M+3Na-2H]+ [3M+H]+ [3M+Na]+ "
        "[3M+Ca]2+ [M+H-3H2O]+ [M+H-CH4O]+ [M+H-C2H2O]+ [M+H-C2H4O2]+ [M+H-C3H9N]+ [M+H-HNCO]+ [M+H-CH4S]+ "
        "[M+H-NH3-C2H2O]+ [M+H-C2H5NO2]+ [M+H-C5H8O4]+ [M+H-C6H10O5]+ [M+H-C6H8O6]+ [M+H-H3PO4]+ [M+H-SO3]+",
    },
    "negative": {
        0.08: "[M+Na-2H]- [2M-H]- [M-H-CO2]-",
        0.03: "[M+K-2H]- [M-H+HCOONa]- [2M+Na-2H]- [M-H-NH3]- [M-H+CH3COONa]-",
        0.01: "[M-H+NaCl]- [M-H+HCOOK]- [M-H+2HCOONa]- [M+2Na-3H]- [M+NO3]- [M+HSO4]- [M+H2PO4]- [M+TFA-H]- "
        "[M+HCO3]- [2M+K-2H]- [3M-H]- [M-H-CO2-H2O]- [M-H-CO]- [M-H-CH2O]-",
        0.004: "[M+Br]- [M-H+KCl]- [M-H+CH3COOK]- [M+MeOH-H]- [M-H+H4SiO4]- [M-H+H2SiO3]- [M+Ca-3H]- "
        "[2M+FA-H]- [2M+Hac-H]- [2M+Cl]- [M-H-2H2O]- [M-H-2CO2]- [M-H-HCOOH]- [M-H-CO2-NH3]- [M-H-HNCO]- "
        "[M-H-C2H2O]- [M-H-C2H4O2]- [M-H-C3H6O3]- [M-H-C5H8O4]- [M-H-C6H10O5]- [M-H-C6H8O6]- [M-H-HPO3]- "
        "[M-H-H3PO4]- [M-H-SO3]- [M-3H]3-",
    },
    "neutral": {},
}


def catalogue(polarity: str) -> list[CatalogueEntry]:
    followers = [
        (name, 0.0, share) for share, names in _FOLLOWERS[polarity].items() for name in names.split()
    ]
    return [
        CatalogueEntry(parse_ion_form(name), leading, following)
        for name, leading, following in (*_LEADERS[polarity], *followers)
    ]
