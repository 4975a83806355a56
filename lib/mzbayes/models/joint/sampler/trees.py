"""Shallow trees stored level by level, so that a pass up or down is a few array operations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mzbayes.arrays import Flags, Ints, values_at


@dataclass(frozen=True)
class Trees:
    """`parent` is -1 for the roots, which come first. Each of the deeper `levels` is sorted by parent."""

    parent: Ints
    levels: list[slice]

    @classmethod
    def of_levels(cls, parents: Sequence[Ints]) -> "Trees":
        ends = np.cumsum([len(level) for level in parents]).tolist()
        return cls(np.concatenate(parents), [slice(*span) for span in pairwise(ends)])

    @cached_property
    def root(self) -> Ints:
        return self.down(np.minimum, np.arange(len(self.parent)))

    def down(self, combine: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        """Each node's value combined with those of its ancestors."""
        values = values.copy()
        for level in self.levels:
            values[level] = combine(values[level], values[self.parent[level]])
        return values

    def in_preorder(self, kept: Flags) -> tuple[Ints, Ints, Ints]:
        """The kept nodes in preorder, with the place of each one's parent, and that after its subtree."""
        size = kept.astype(np.int64)
        for level in reversed(self.levels):
            np.add.at(size, self.parent[level], size[level])
        place = np.cumsum(size) - size
        for level in self.levels:
            parent = self.parent[level]
            place[level] += place[parent] + 1 - place[level][np.searchsorted(parent, parent)]
        order = np.empty(int(kept.sum()), np.int64)
        order[place[kept]] = np.flatnonzero(kept)
        return order, values_at(place, self.parent[order], -1), (place + size)[order]
