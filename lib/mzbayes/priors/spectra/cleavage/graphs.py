"""Structures as atoms and bonds, many to an array."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from mzbayes.arrays import Ints
from mzbayes.database.model import notations_of
from mzbayes.files.shipped import read_shipped

DATA = Path(__file__).parent / "data"
PRECOMPUTED = DATA / "graphs.parquet"

# A set of atoms is the bits of one integer.
MOST_ATOMS = 63
LARGEST_RING = 8
ELEMENT, HYDROGENS, CHARGE, RING = range(4)
# A bond's kind is 0 to 3 for single, double, triple and aromatic, and this much more in a ring.
IN_RING = 4

Graph = tuple[bytes, bytes]


class Graphs(NamedTuple):
    """`atoms` has the four columns above, with charges raised by 1; `bonds` has two atoms and a kind."""

    atoms: Ints
    atom_starts: Ints
    bonds: Ints
    bond_starts: Ints

    @classmethod
    def of(cls, graphs: Sequence[Graph]) -> "Graphs":
        return cls(*_rows([atoms for atoms, _ in graphs], 4), *_rows([bonds for _, bonds in graphs], 3))


def _rows(parts: list[bytes], width: int) -> tuple[Ints, Ints]:
    rows = np.frombuffer(b"".join(parts), np.uint8).reshape(-1, width).astype(np.int64)
    return rows, np.cumsum([0, *map(len, parts)]) // width


def graphs_of(compounds: pd.DataFrame) -> dict[str, Graph]:
    """By `structure`, for those that the model can take. The built-in ones were drawn in advance."""
    known = _precomputed()
    compounds = compounds.drop_duplicates("structure")
    found = known.index.get_indexer(pd.Index(compounds["structure"]))
    table = pd.concat([known.iloc[found[found >= 0]], draw(compounds[found < 0])])
    rows = zip(table.index.tolist(), table["atoms"].tolist(), table["bonds"].tolist(), strict=True)
    return {structure: (atoms, bonds) for structure, atoms, bonds in rows if atoms}


def draw(compounds: pd.DataFrame) -> pd.DataFrame:
    notations = notations_of(compounds)
    notations = notations.set_axis(pd.Index(compounds["structure"]))
    notations = notations[(notations != "").to_numpy() & ~notations.index.duplicated()]
    graphs = []
    if len(notations):
        from mzbayes.priors.spectra.cleavage.drawing import graph_of

        graphs = [graph_of(notation) for notation in notations.tolist()]
    return pd.DataFrame(graphs, index=notations.index, columns=["atoms", "bonds"])


@cache
def _precomputed() -> pd.DataFrame:
    return read_shipped(PRECOMPUTED).set_index("structure")
