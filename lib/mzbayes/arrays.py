"""Array types, and the index arithmetic that keeps joins sparse."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# In an array of row numbers, where there is none. pandas' `factorize` and `get_indexer` mark it so too.
NO_ROW = -1


def values_at(values: ArrayLike, rows: Ints, otherwise: float) -> NDArray[Any]:
    """The value in each row, and `otherwise` at NO_ROW."""
    return np.append(values, otherwise)[rows]


def texts_at(texts: "Sequence[str] | pd.Series[str]", rows: Ints) -> "pd.Series[str]":
    """The text in each row, and an empty one at NO_ROW."""
    return pd.Series(pd.Series(texts, dtype=str).array.take(rows, allow_fill=True, fill_value=""))


def expand_ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """For every position in every range: the range's number, and the position."""
    sizes = np.maximum(stops - starts, 0)
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return owners, np.arange(sizes.sum()) + (starts - (np.cumsum(sizes) - sizes))[owners]


def pairs_within(lows: Floats, highs: Floats, values: Floats) -> tuple[Ints, Ints]:
    """Every (window, value) pair of indices with low <= value <= high."""
    order = np.argsort(values, kind="stable")
    ordered = values[order]
    windows, positions = expand_ranges(
        np.searchsorted(ordered, lows, "left"), np.searchsorted(ordered, highs, "right")
    )
    return windows, order[positions]


def pairs_equal(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Every (left, right) pair of indices whose keys are equal."""
    order = np.argsort(right, kind="stable")
    ordered = right[order]
    owners, positions = expand_ranges(
        np.searchsorted(ordered, left, "left"), np.searchsorted(ordered, left, "right")
    )
    return owners, order[positions]


def offsets(sorted_keys: Ints, count: int) -> Ints:
    """Where each of `count` keys starts in a sorted array, and its end: a CSR index."""
    return np.searchsorted(sorted_keys, np.arange(count + 1)).astype(np.int64)


def sums_by(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """The sum of the values in each of at least `count` groups."""
    return np.asarray(np.bincount(groups, values, count), float)
