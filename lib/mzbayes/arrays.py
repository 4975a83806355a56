"""Array types, and the index arithmetic that keeps joins sparse."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from mzbayes.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]
# Row numbers that a kernel reads again and again: half the memory, and so fewer misses of the cache.
Index = NDArray[np.int32]

# In an array of row numbers, where there is none. pandas' `factorize` and `get_indexer` mark it so too.
NO_ROW = -1
# Every join passes through `expand_ranges`, which refuses one that would fill the memory: one that is
# both this large, and has this many pairs for each range.
MOST_PAIRS, MOST_PAIRS_EACH = 10_000_000, 100


def values_at(values: ArrayLike, rows: Ints, otherwise: float) -> NDArray[Any]:
    """The value in each row, and `otherwise` at NO_ROW."""
    return np.append(values, otherwise)[rows]


def texts_at(texts: "Sequence[str] | pd.Series[str]", rows: Ints) -> "pd.Series[str]":
    """The text in each row, and an empty one at NO_ROW."""
    known = pa.chunked_array(pa.array(pd.Series(texts, dtype=str), pa.large_string(), from_pandas=True))
    padded = pa.concat_arrays([*known.chunks, pa.array([""], pa.large_string())])
    return pd.Series(padded.take(np.where(rows < 0, len(known), rows)), dtype=str)


def among(texts: "pd.Series[str]", known: "pd.Series[str]") -> Flags:
    """As `isin`, which would first make a Python object of each of the `known`."""
    codes = pd.factorize(pd.concat([known, texts], ignore_index=True))[0]
    return np.asarray(codes[len(known) :] <= codes[: len(known)].max(initial=NO_ROW))


def expand_ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """For every position in every range: the range's number, and the position."""
    sizes = np.maximum(stops - starts, 0)
    if (total := int(sizes.sum())) > (limit := max(MOST_PAIRS, MOST_PAIRS_EACH * len(sizes))):
        raise InputError(
            f"The table is too crowded: one step would compare {total:,} pairs, and the limit is {limit:,}. "
            "Merge features that repeat one m/z and time, or narrow --ppm."
        )
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return owners, np.arange(total) + (starts - (np.cumsum(sizes) - sizes))[owners]


def pairs_within(lows: Floats, highs: Floats, values: Floats) -> tuple[Ints, Ints]:
    """Every (window, value) pair of indices with low <= value <= high."""
    order = np.argsort(values, kind="stable")
    windows, positions = within_sorted(lows, highs, values[order])
    return windows, order[positions]


def within_sorted(lows: NDArray[Any], highs: NDArray[Any], ordered: NDArray[Any]) -> tuple[Ints, Ints]:
    """As `pairs_within`, for values in rising order. Most windows are empty, and need only one search."""
    starts = np.searchsorted(ordered, lows, "left")
    hit = np.flatnonzero(starts < len(ordered))
    hit = hit[ordered[starts[hit]] <= highs[hit]]
    windows, positions = expand_ranges(starts[hit], np.searchsorted(ordered, highs[hit], "right"))
    return hit[windows], positions


def pairs_equal(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Every (left, right) pair of indices whose keys are equal."""
    order = np.argsort(right, kind="stable")
    owners, positions = within_sorted(left, left, right[order])
    return owners, order[positions]


def offsets(sorted_keys: Ints, count: int) -> Ints:
    """Where each of `count` keys starts in a sorted array, and its end: a CSR index."""
    return np.searchsorted(sorted_keys, np.arange(count + 1)).astype(np.int64)


def starts_of(sizes: ArrayLike) -> Ints:
    """Where each of these consecutive runs starts, and the end: a CSR index."""
    return np.append(0, np.cumsum(sizes, dtype=np.int64))


def as_index(numbers: ArrayLike) -> Index:
    return np.array(numbers, np.int32)


def sums_by(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """The sum of the values in each of at least `count` groups."""
    return np.asarray(np.bincount(groups, values, count), float)


def components(count: int, one: Ints, other: Ints) -> Ints:
    """For each of `count` points, the number of the group that these links make, in order of appearance."""
    group = np.arange(count)
    while len(one):
        np.minimum.at(group, np.maximum(one, other), np.minimum(one, other))
        while not np.array_equal(group, above := group[group]):
            group = above
        one, other = group[one], group[other]
        one, other = one[one != other], other[one != other]
    return np.asarray(np.cumsum(group == np.arange(count)) - 1)[group]
