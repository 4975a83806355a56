"""An order in which features can be summed out one by one, with no table larger than a limit."""

from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Index, Ints, as_index
from mzbayes.compiled import flat_kernel, inner_kernel

# The most terms that summing out one feature may take. Beyond it, links are given up instead.
MOST_TERMS = 1 << 17
# A feature with a link has two states or more, so no more than this many fit in one table.
WIDEST = 17


class Elimination(NamedTuple):
    """Summing out a feature leaves a table over its *separator*: the later features that it still touches.

    The first of those to be summed out takes the table in, and is the feature's *heir*.
    """

    order: Index
    rank: Index  # The feature's place in the order, or -1 if it could not be summed out.
    width: Index
    separator: Index  # Features x WIDEST.
    heir: Index  # -1 where there is none.


def eliminate(sizes: Ints, one: Ints, other: Ints) -> Elimination:
    """`sizes` counts each feature's states. `one` and `other` are the linked pairs, each given once."""
    features, ends = len(sizes), np.append(one, other)
    by_feature = np.argsort(ends, kind="stable")
    # Each feature has a chain of entries: its neighbours, then (as negative numbers) the tables that name it.
    entry, earlier = np.zeros((2, len(ends) + features * WIDEST), np.int32)
    entry[: len(ends)] = np.append(other, one)[by_feature]
    earlier[: len(ends)] = np.where(np.diff(ends[by_feature], prepend=-1), -1, np.arange(len(ends)) - 1)
    last = np.full(features, -1, np.int32)
    last[ends[by_feature]] = np.arange(len(ends))
    order, rank, heir = np.full((3, features), -1, np.int32)
    found = Elimination(
        order, rank, np.zeros(features, np.int32), np.zeros((features, WIDEST), np.int32), heir
    )
    _cheapest_first(found, as_index(sizes), last, entry, earlier, len(ends))
    return found


@flat_kernel
def _cheapest_first(
    found: Elimination, sizes: Index, last: Index, entry: Index, earlier: Index, entries: int
) -> None:
    done, limit = 0, 4
    while limit <= MOST_TERMS:
        before = done
        for feature in range(len(sizes)):
            if found.rank[feature] >= 0 or not _fits(found, sizes, last, entry, earlier, feature, limit):
                continue
            found.rank[feature], found.order[done] = done, feature
            done += 1
            at = last[feature]
            while at >= 0:
                if entry[at] < 0 and found.heir[~entry[at]] < 0:
                    found.heir[~entry[at]] = feature
                at = earlier[at]
            for place in range(found.width[feature]):
                later = found.separator[feature, place]
                entry[entries], earlier[entries], last[later] = ~feature, last[later], entries
                entries += 1
        if done == before:
            limit *= 2


@inner_kernel
def _fits(
    found: Elimination, sizes: Index, last: Index, entry: Index, earlier: Index, feature: int, limit: int
) -> bool:
    """Work out the feature's separator as things stand, unless it would take more terms than the limit."""
    width, terms, at = 0, np.int64(sizes[feature]), last[feature]
    while at >= 0:
        table = ~entry[at]
        for place in range(1 if table < 0 else found.width[table] * (found.heir[table] < 0)):
            other = entry[at] if table < 0 else found.separator[table, place]
            new = other != feature and found.rank[other] < 0
            for known in range(width):
                new = new and found.separator[feature, known] != other
            if new:
                terms *= sizes[other]
                if terms > limit:
                    return False
                found.separator[feature, width] = other
                width += 1
        at = earlier[at]
    found.width[feature] = width
    return True
