"""Rows of `schemas.LINKS`."""

from typing import Any

import pandas as pd

from mzbayes.arrays import Floats, Ints

BIOCHEMICAL = ("reaction", "transformation")
_EMPTY: dict[str, Any] = {
    **{"kind": "", "source": -1, "target": -1, "source_id": "", "target_id": ""},
    **{"weight": 1.0, "detail": ""},
}


def candidate_links(kind: str, source: Ints, target: Ints, weight: Floats | float = 1.0) -> pd.DataFrame:
    return as_links(kind, pd.DataFrame({"source": source, "target": target, "weight": weight}))


def as_links(kind: str, table: pd.DataFrame) -> pd.DataFrame:
    """The table with every column of the schema; those that it lacks do not apply."""
    filled = table.assign(**{name: value for name, value in _EMPTY.items() if name not in table})
    types = {name: type(value) for name, value in _EMPTY.items()}
    return filled.assign(kind=kind)[list(_EMPTY)].astype(types).reset_index(drop=True)
