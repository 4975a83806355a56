"""The parameters that are fitted, as one vector. terms.toml lists them, with their priors."""

import tomllib
from collections.abc import Iterable
from functools import cache
from itertools import groupby
from pathlib import Path

import msgspec
import numpy as np

from mzbayes.arrays import Floats
from mzbayes.models.joint import Parameters, changed_parameters

DIGITS = 3


class Term(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    section: str
    name: str
    centre: float
    spread: float
    means: str
    factor: bool = False
    simulated: bool = False
    held: bool = False

    def coordinate(self, value: float) -> float:
        """In spreads from the centre."""
        return (
            float(np.log(max(value, 1e-9) / self.centre) if self.factor else value - self.centre)
            / self.spread
        )

    def value(self, coordinate: float) -> float:
        step = coordinate * self.spread
        return float(f"{self.centre * np.exp(step) if self.factor else self.centre + step:.{DIGITS}g}")

    def of(self, parameters: Parameters) -> float:
        return float(getattr(getattr(parameters, self.section), self.name))


@cache
def all_terms() -> tuple[Term, ...]:
    sections = tomllib.loads(Path(__file__).with_name("terms.toml").read_text("utf-8"))
    return tuple(
        msgspec.convert({"section": section, "name": name, **fields}, Term)
        for section, terms in sections.items()
        for name, fields in terms.items()
    )


def coordinates(terms: Iterable[Term], parameters: Parameters) -> Floats:
    return np.array([term.coordinate(term.of(parameters)) for term in terms])


def moved(parameters: Parameters, terms: Iterable[Term], point: Iterable[float]) -> Parameters:
    changes: dict[str, dict[str, float]] = {}
    for term, coordinate in zip(terms, point, strict=True):
        changes.setdefault(term.section, {})[term.name] = term.value(coordinate)
    return changed_parameters(changes, start=parameters)


def as_toml(parameters: Parameters, heading: str) -> str:
    """Every term, with what it means, as a file for --parameters."""
    blocks = ["\n".join(f"# {line}".rstrip() for line in heading.splitlines())]
    for section, terms in groupby(all_terms(), lambda term: term.section):
        lines = (f"{term.name} = {term.of(parameters):g}  # {term.means}" for term in terms)
        blocks.append("\n".join([f"[{section}]", *lines]))
    return "\n\n".join(blocks) + "\n"
