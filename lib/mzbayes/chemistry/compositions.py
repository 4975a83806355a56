"""Many formulas at once, as a matrix of atom counts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mzbayes.arrays import Floats, Ints
from mzbayes.chemistry.everyday import VALENCES
from mzbayes.chemistry.formula import Formula, atom_mass, parse_formula

_VALENCE = VALENCES | {"Si": 4, "B": 3, "Na": 1, "K": 1}
_PLAIN = "^([A-Z][a-z]?([1-9][0-9]{0,2})?)+$"


@dataclass(frozen=True)
class Elements:
    """The columns of count matrices: one per element or label."""

    symbols: tuple[str, ...]

    @classmethod
    def of(cls, formulas: Iterable[Formula]) -> "Elements":
        found = {symbol for formula in formulas for symbol, _ in formula.atoms} | set("CHNOPS")
        return cls(tuple(symbol for symbol, _ in Formula.of(dict.fromkeys(found, 1)).atoms))

    @classmethod
    def read(cls, texts: Sequence[str], also: Iterable[Formula] = ()) -> tuple["Elements", Ints]:
        """The counts of written formulas, of which an empty one has none. `also` adds its elements."""
        written = pa.chunked_array(pa.array(texts, pa.large_string())).combine_chunks()
        plain = pc.match_substring_regex(written, _PLAIN)
        tokens = pc.utf8_split_whitespace(
            pc.utf8_ltrim_whitespace(pc.replace_substring_regex(written.filter(plain), "[A-Z]", r" \0"))
        )
        distinct = tokens.flatten().dictionary_encode()
        odd = np.flatnonzero(~np.asarray(plain) & (np.asarray(pc.binary_length(written)) > 0))
        parts = [
            parse_formula(text) for text in [*distinct.dictionary.to_pylist(), *written.take(odd).to_pylist()]
        ]
        elements = cls.of([*parts, *also])
        atoms, counts = elements.counts(parts), np.zeros((len(written), len(elements.symbols)), np.int16)
        counts[odd] = atoms[len(distinct.dictionary) :]
        if len(tokens):
            counts[np.asarray(plain)] = np.add.reduceat(
                atoms[distinct.indices], np.asarray(tokens.offsets)[:-1]
            )
        return elements, counts

    def counts(self, formulas: Sequence[Formula]) -> Ints:
        columns = {symbol: column for column, symbol in enumerate(self.symbols)}
        matrix = np.zeros((len(formulas), len(columns)), np.int16)
        for row, formula in enumerate(formulas):
            for symbol, count in formula.atoms:
                matrix[row, columns[symbol]] = count
        return matrix

    def column(self, counts: Ints, symbol: str) -> Ints:
        return counts[:, self.symbols.index(symbol)].astype(np.int64)

    def masses(self, counts: Ints) -> Floats:
        total = np.zeros(len(counts))
        for column, symbol in enumerate(self.symbols):
            total += counts[:, column] * atom_mass(symbol)
        return total

    def unsaturation(self, counts: Ints) -> Floats:
        """Rings plus double bonds."""
        return np.asarray(1 + counts @ np.array([_VALENCE.get(symbol, 2) - 2 for symbol in self.symbols]) / 2)

    def texts(self, counts: Ints) -> list[str]:
        """Hill formulas."""
        parts = [
            pa.array(["", symbol, *(f"{symbol}{n}" for n in range(2, column.max() + 1))]).take(column)
            for symbol, column in zip(self.symbols, counts.T, strict=True)
            if column.any()
        ]
        texts: list[str] = (
            pc.binary_join_element_wise(*parts, "").to_pylist() if parts else [""] * len(counts)
        )
        for row in np.flatnonzero(self.column(counts, "C") == 0):
            texts[row] = str(Formula.of(dict(zip(self.symbols, counts[row].tolist(), strict=True))))
        return texts
