"""Ion forms: adducts, losses, multimers and multiple charges."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

from mzbayes.chemistry.formula import ELECTRON_MASS, Formula, parse_formula
from mzbayes.errors import InputError

MAX_CHARGE = 9
POLARITIES = ("positive", "negative")

_ABBREVIATIONS = {
    "ACN": "C2H3N",
    "MeCN": "C2H3N",
    "MeOH": "CH4O",
    "EtOH": "C2H6O",
    "IsoProp": "C3H8O",
    "IPA": "C3H8O",
    "DMSO": "C2H6OS",
    "FA": "CH2O2",
    "Formate": "CHO2",
    "Hac": "C2H4O2",
    "HAc": "C2H4O2",
    "HOAc": "C2H4O2",
    "AcOH": "C2H4O2",
    "Ac": "C2H3O2",
    "OAc": "C2H3O2",
    "AcO": "C2H3O2",
    "Acetate": "C2H3O2",
    "TFA": "C2HF3O2",
    # CAMERA's rules spell water with a zero.
    "H20": "H2O",
}
# These stand for the acid in some papers and for its anion in others. The stated charge tells which.
_OTHER_MEANING = {"FA": "HCOO", "TFA": "CF3COO", "HAc": "Ac", "Hac": "Ac", "Ac": "HAc", "OAc": "HAc"}
# The charge that a term brings, for forms written without one. Keys are in Hill order.
_CARRIERS = {
    **dict.fromkeys(("H", "Na", "K", "Li", "H4N", "Cs", "Ag", "H3O"), 1),
    **dict.fromkeys(("Ca", "Mg", "Zn", "Cu", "Fe"), 2),
    **dict.fromkeys(("Cl", "Br", "F", "I", "CHO2", "C2H3O2", "C2F3O2", "NO3", "HO", "HO4S", "H2O4P"), -1),
}
_FORM = re.compile(r"(\d?)M((?:[+-]\d{0,2}[A-Za-z(][A-Za-z0-9()]*)*)", re.ASCII)
_TERM = re.compile(r"([+-])(\d*)([^+-]+)")
_BRACKETED = re.compile(r"\[(.*)\](.*)|\((.*)\)(.*)")
_CHARGE = re.compile(r"(\d?)([+-])|([+-])(\d)|\+{2,}|-{2,}", re.ASCII)
# mummichog's M+2H[2+], and M+2H 2+.
_TRAILING_CHARGE = re.compile(r"([^\[\]]+)\[(\d?[+-])\]|([^\[\]]+)(\d[+-])", re.ASCII)
_DASHES = str.maketrans("−–—⁺⁻¹²³₂₃₄", "---+-123234")


@dataclass(frozen=True)
class IonForm:
    """`multimer` molecules, changed by some atoms, with a charge. Two spellings of one form are equal."""

    multimer: int
    change: Formula
    charge: int
    name: str = field(compare=False)

    @property
    def mass_shift(self) -> float:
        return self.change.mass - self.charge * ELECTRON_MASS

    @property
    def divisor(self) -> int:
        """The number of charges, or 1 for a neutral mass."""
        return abs(self.charge) or 1

    def mz(self, mass: float) -> float:
        return (self.multimer * mass + self.mass_shift) / self.divisor

    def neutral_mass(self, mz: float) -> float:
        return (mz * self.divisor - self.mass_shift) / self.multimer

    def ion_formula(self, molecule: Formula) -> Formula | None:
        """The ion's atoms, or None where the molecule lacks what the form loses."""
        ion = molecule * self.multimer + self.change
        return ion if ion.possible else None

    def of_charged(self, own_charge: int) -> "IonForm":
        """The same form for a molecule with its own charge: for choline, `[M+H]+` becomes `[M]+`."""
        if not own_charge:
            return self
        terms = Counter[str]()
        for times, group in _terms(self.name[1 : self.name.rindex("]")]):
            terms[group] += times
        terms["H"] -= own_charge * self.multimer
        return _assemble(self.multimer, [(times, group) for group, times in terms.items()], self.charge)

    def __str__(self) -> str:
        return self.name


NEUTRAL = IonForm(1, Formula(), 0, "[M]")


@lru_cache(maxsize=4096)
def parse_ion_form(text: str) -> IonForm:
    """Read `[M+H]+`, `[M+H]1+`, `M+H`, `[2M-H+2NH4]+`, `M+FA-H`, `[M+H-C6H10O5]+`, `M+` and the like."""
    body, suffix = _split_charge("".join(text.translate(_DASHES).split()).rstrip(".*•·"))
    form = _FORM.fullmatch(body)
    if not form or form[1] == "0" or (suffix and not _CHARGE.fullmatch(suffix)):
        raise InputError(f"'{text[:60]}' is not an ion form; write it as [M+H]+, [2M+Na]+ or [M-H-H2O]-")
    terms = _terms(form[2])
    try:
        charge = _stated_charge(suffix) if suffix else _implied_charge(terms)
        other = [(times, _OTHER_MEANING.get(group, group)) for times, group in terms]
        if _implied_charge(terms) != charge == _implied_charge(other):
            terms = other
        ion_form = _assemble(int(form[1] or 1), terms, charge)
    except InputError as error:
        raise InputError(f"in the ion form '{text[:60]}', {error}") from None
    if ion_form != NEUTRAL and not 0 < abs(charge) <= MAX_CHARGE:
        raise InputError(f"the charge of '{text[:60]}' is not clear; write it out, as in [M+H-H2O]+")
    return ion_form


def spelled_ion(text: str, wanted: str, place: str) -> tuple[str, str]:
    """The name and polarity of a form in a table, both empty for `[M]`. `wanted` is a polarity, or empty."""
    try:
        form = parse_ion_form(text)
    except InputError as error:
        raise InputError(f"{place}: {error}.") from None
    polarity = POLARITIES[form.charge < 0] if form.charge else ""
    if wanted not in ("", polarity):
        raise InputError(f"{place}: '{text}' is not a {wanted} ion; correct it or write its charge out.")
    return form.name if polarity else "", polarity


def main_ion(polarity: str) -> IonForm:
    """The form that most compounds take in `positive` or `negative` mode, or of a `neutral` mass."""
    return parse_ion_form({"positive": "[M+H]+", "negative": "[M-H]-", "neutral": "[M]"}[polarity])


def _split_charge(compact: str) -> tuple[str, str]:
    """The form without its brackets, and the charge that is written after it."""
    if bracketed := _BRACKETED.fullmatch(compact):
        body = bracketed[1] or bracketed[3] or ""
        return body[1:-1] if body[:1] + body[-1:] == "()" else body, bracketed[2] or bracketed[4] or ""
    if trailing := _TRAILING_CHARGE.fullmatch(compact):
        if trailing[1]:
            return trailing[1], trailing[2]
        # The last digit of M+NH4+ counts atoms, and that of M+2H2+ charges.
        with suppress(InputError):
            if _FORM.fullmatch(trailing[3]) and _implied_charge(_terms(trailing[3])) == _stated_charge(
                trailing[4]
            ):
                return trailing[3], trailing[4]
    body = compact.rstrip("+-")
    return body, compact[len(body) :]


def _terms(text: str) -> list[tuple[int, str]]:
    return [(int(sign + (count or "1")), group) for sign, count, group in _TERM.findall(text)]


def _group(text: str) -> Formula:
    return parse_formula(_ABBREVIATIONS.get(text, text))


def _stated_charge(suffix: str) -> int:
    size = int(suffix.strip("+-") or len(suffix))
    return -size if "-" in suffix else size


def _implied_charge(terms: list[tuple[int, str]]) -> int:
    return sum(times * _CARRIERS.get(str(_group(group)), 0) for times, group in terms)


def _assemble(multimer: int, terms: list[tuple[int, str]], charge: int) -> IonForm:
    change = sum((_group(group) * times for times, group in terms), Formula())
    written = "".join(
        f"{'+' if times > 0 else '-'}{abs(times) if abs(times) > 1 else ''}{group}"
        for times, group in terms
        if times
    )
    sign = f"{abs(charge) if abs(charge) > 1 else ''}{'+' if charge > 0 else '-'}" if charge else ""
    return IonForm(multimer, change, charge, f"[{multimer if multimer > 1 else ''}M{written}]{sign}")
