"""Atom counts and masses for whole columns of formulas."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.chemistry.formula import atom_mass

# In Hill order, with the usual number of bonds of each.
VALENCES = {"C": 4, "H": 1, "Br": 1, "Cl": 1, "F": 1, "I": 1, "N": 3, "O": 2, "P": 3, "S": 2}

_EVERYDAY = "".join(
    f"(?:(?P<has{symbol}>{symbol})(?P<{symbol}>[2-9]|[1-9][0-9]{{1,2}})?){'' if symbol == 'C' else '?'}"
    for symbol in VALENCES
)


@dataclass(frozen=True)
class Composition:
    """`everyday` marks organic formulas in Hill order with only the elements of VALENCES.

    `counts` has a column for each of those elements, and is zero for any other formula.
    """

    everyday: Flags
    counts: Ints

    @classmethod
    def of(cls, formulas: "pd.Series[str]") -> "Composition":
        codes, distinct = pd.factorize(formulas)
        text = pa.chunked_array(pa.array(distinct, pa.large_string())).combine_chunks()
        parts = pc.extract_regex(text, f"^{_EVERYDAY}$")
        counts = np.zeros((len(distinct), len(VALENCES)), np.int64)
        for column, symbol in enumerate(VALENCES):
            present, digits = (pc.struct_field(parts, name) for name in (f"has{symbol}", symbol))
            count = pc.if_else(pc.equal(digits, ""), None, digits).cast(pa.int64()).fill_null(1)
            counts[:, column] = pc.if_else(pc.equal(present, symbol), count, 0).fill_null(0)
        return cls(counts[codes, 0] > 0, counts[codes])

    @property
    def mass(self) -> Floats:
        """Summed in the order of `Formula.mass`, so that the two agree to the last bit."""
        total = np.zeros(len(self.counts))
        for column, symbol in enumerate(VALENCES):
            total += atom_mass(symbol) * self.counts[:, column]
        return total

    @property
    def closed_shell(self) -> Flags:
        """Whether the atoms can make a neutral molecule with all its electrons paired."""
        paired: Flags = self.counts @ np.array(list(VALENCES.values())) % 2 == 0
        return paired
