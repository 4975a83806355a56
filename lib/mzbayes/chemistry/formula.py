"""Elemental formulas and their monoisotopic masses."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from molmass import ELECTRON, ELEMENTS

from mzbayes.errors import InputError

ELECTRON_MASS: float = ELECTRON.mass
MAX_FORMULA_LENGTH = 500
MAX_ATOMS = 10_000

_SYMBOLS = frozenset(element.symbol for element in ELEMENTS)
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_TOKEN = re.compile(r"(?:\[(\d{1,3})\]?([A-Z][a-z]?)(\d*)\]?|([A-Z][a-z]?)|([(\[])|([)\]]))(\d*)", re.ASCII)
_PLAIN = re.compile(r"(?:[A-Z][a-z]?\d{0,5})+", re.ASCII)
_PLAIN_TOKEN = re.compile(r"([A-Z][a-z]?)(\d*)")
_CHARGE = re.compile(r"(?:(?<=\])(\d{1,2})([+-])|([+-])(\d{1,2})|(\+{1,9}|-{1,9}))$", re.ASCII)


@cache
def atom_mass(symbol: str) -> float:
    """The mass of an element's commonest isotope, or of a label such as `[13C]`."""
    number, element = split_label(symbol)
    isotopes = ELEMENTS[element].isotopes
    if number:
        return float(isotopes[number].mass)
    return float(max(isotopes.values(), key=lambda isotope: isotope.abundance).mass)


def split_label(symbol: str) -> tuple[int, str]:
    """`[13C]` gives (13, "C"), and `C` gives (0, "C")."""
    element = symbol.strip("[]0123456789")
    return int(symbol[1 : -len(element) - 1] or 0), element


@dataclass(frozen=True)
class Formula:
    """Atom counts in Hill order. Counts may be negative, as in the change that an ion form makes."""

    atoms: tuple[tuple[str, int], ...] = ()

    @classmethod
    def of(cls, counts: Mapping[str, int]) -> "Formula":
        atoms = [(symbol, count) for symbol, count in counts.items() if count]
        organic = bool(counts.get("C") or counts.get("[13C]"))
        return cls(tuple(sorted(atoms, key=lambda atom: _hill_rank(atom[0], organic))))

    @cached_property
    def counts(self) -> dict[str, int]:
        return dict(self.atoms)

    @cached_property
    def mass(self) -> float:
        """Monoisotopic mass of the atoms, with all their electrons."""
        return sum((atom_mass(symbol) * count for symbol, count in self.atoms), 0.0)

    @property
    def possible(self) -> bool:
        """It has atoms, and none is owed."""
        return bool(self.atoms) and all(count > 0 for _, count in self.atoms)

    def __getitem__(self, symbol: str) -> int:
        return self.counts.get(symbol, 0)

    def __add__(self, other: "Formula") -> "Formula":
        return Formula.of({symbol: self[symbol] + other[symbol] for symbol in self.counts | other.counts})

    def __sub__(self, other: "Formula") -> "Formula":
        return self + other * -1

    def __mul__(self, times: int) -> "Formula":
        return Formula(tuple((symbol, count * times) for symbol, count in self.atoms if times))

    def __str__(self) -> str:
        return "".join(symbol + (str(count) if count != 1 else "") for symbol, count in self.atoms)


@cache
def _hill_rank(symbol: str, organic: bool) -> tuple[int, str, int]:
    number, element = split_label(symbol)
    return {"C": 0, "H": 1}.get(element, 2) if organic else 2, element, number


def parse_formula(text: str) -> Formula:
    """Read `C6H12O6`, `C6 H12 O6`, `Ca(OH)2`, `CuSO4.5H2O` or `C5[13C]H9D3O6`. A charge is ignored."""
    return parse_charged_formula(text)[0]


@lru_cache(maxsize=1 << 16)
def parse_charged_formula(text: str) -> tuple[Formula, int]:
    """A formula and the charge written after it, as in `C5H14NO+`, `C6H5O7-3` or `[C6H5O7]3-`."""
    if len(text) > MAX_FORMULA_LENGTH:
        raise InputError(f"the formula '{text[:20]}...' is longer than {MAX_FORMULA_LENGTH} characters")
    counts: Counter[str] = Counter()
    charge = 0
    if _PLAIN.fullmatch(text):
        for symbol, count in _PLAIN_TOKEN.findall(text):
            counts[_checked_symbol(symbol, "", text)] += int(count or 1)
    else:
        body, charge = _split_charge("".join(text.translate(_SUBSCRIPTS).split()))
        for part in re.split("[.·]", body):
            bare = part.lstrip("0123456789")
            if part.startswith("0"):
                raise InputError(f"'{text}' has a count with decimals; write whole numbers, as in C6H12O6")
            for symbol, count in _count_atoms(bare, text).items():
                counts[symbol] += count * int(part[: len(part) - len(bare)] or 1)
    if not 0 < counts.total() <= MAX_ATOMS:
        raise InputError(f"the formula '{text}' must have between 1 and {MAX_ATOMS:,} atoms")
    return Formula.of(counts), charge


def _split_charge(text: str) -> tuple[str, int]:
    found = _CHARGE.search(text)
    if not found:
        return text, 0
    size = int(found[1] or found[4] or len(found[5]))
    return text[: found.start()], -size if "-" in found[0] else size


def _count_atoms(body: str, text: str) -> Counter[str]:
    groups: list[Counter[str]] = [Counter()]
    position = 0
    while position < len(body):
        token = _TOKEN.match(body, position)
        if not token or (token[6] and len(groups) == 1) or (token[5] and token[7]):
            raise InputError(f"'{text}' is not a formula such as C6H12O6")
        number, labelled, inner_count, symbol, opening, closing, count = token.groups()
        times = int(count or 1)
        if opening:
            groups.append(Counter())
        elif closing:
            for inner, inner_times in groups.pop().items():
                groups[-1][inner] += inner_times * times
        else:
            groups[-1][_checked_symbol(labelled or symbol, number, text)] += times * int(inner_count or 1)
        position = token.end()
    if len(groups) > 1 or not groups[0]:
        raise InputError(f"'{text}' is not a formula such as C6H12O6")
    return groups[0]


def _checked_symbol(symbol: str, number: str | None, text: str) -> str:
    if symbol == "D" and not number:
        return "[2H]"
    if symbol not in _SYMBOLS or (number and int(number) not in ELEMENTS[symbol].isotopes):
        raise InputError(f"the formula '{text}' has '{number or ''}{symbol}', which is not an element")
    return f"[{int(number)}{symbol}]" if number else symbol
