"""The move in which isomers trade places, as neither would alone while the other holds its compound."""

from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Floats, Index, as_index, offsets
from mzbayes.compiled import inner_kernel
from mzbayes.models.joint.sampler.forest import Forest
from mzbayes.models.joint.sampler.moves import State
from mzbayes.tables.candidates import owners

# Swaps are tried between features that lead as one formula with this belief. It affects only mixing.
LIKELY_ENOUGH = 0.02


class Rivals(NamedTuple):
    """By formula, the features that may well lead as it, where the database lists it."""

    start: Index
    features: Index
    has_rival: Index  # By node: whether it is among them, and not alone.


def find_rivals(forest: Forest, belief: Floats) -> Rivals:
    features, formulas = len(forest.node_start) - 1, int(forest.formula.max()) + 1
    listed = np.zeros(formulas + 1, bool)
    root = owners(forest.label_start)
    listed[forest.formula[root[forest.label_compound >= 0]]] = True
    may_swap = (forest.parent < 0) & (forest.formula >= 0) & listed[forest.formula]
    key = forest.formula.astype(np.int64) * features + forest.feature
    keys = np.unique(key[may_swap & (belief > LIKELY_ENOUGH)])
    start = offsets(keys // features, formulas)
    has_rival = may_swap & np.isin(key, keys) & (np.diff(start, append=0)[forest.formula] > 1)
    return Rivals(*map(as_index, (start, keys % features, has_rival)))


@inner_kernel
def swap_isomers(forest: Forest, rivals: Rivals, state: State, rng: np.random.Generator, first: int) -> None:
    """A step in which the feature's family and another of its formula exchange their compounds."""
    one = state.node[first]
    if not rivals.has_rival[one]:
        return
    start, stop = rivals.start[forest.formula[one]], rivals.start[forest.formula[one] + 1]
    second = rivals.features[start + int(rng.random() * (stop - start - 1))]
    if second == first:
        second = rivals.features[stop - 1]
    other = state.node[second]
    if forest.parent[other] >= 0 or forest.formula[one] != forest.formula[other]:
        return
    ours, theirs = forest.label_compound[state.label[first]], forest.label_compound[state.label[second]]
    if ours == theirs:
        return
    new_one, one_label = _relabelled(forest, one, theirs)
    new_other, other_label = _relabelled(forest, other, ours)
    if new_one < 0 or new_other < 0:
        return
    ratio = _move_ratio(forest, state, one, new_one, one_label)
    ratio *= _move_ratio(forest, state, other, new_other, other_label)
    # Barker's rule. By Metropolis's, two equal isomers would swap every time, in step with the counting.
    if rng.random() * (1.0 + ratio) < ratio:
        _move_family(forest, state, one, new_one, one_label)
        _move_family(forest, state, other, new_other, other_label)


@inner_kernel
def _relabelled(forest: Forest, root: int, compound: int) -> tuple[int, int]:
    """The root and label of the same feature, formula and ion as another compound; -1 if there is none."""
    feature = forest.feature[root]
    for slot in range(forest.node_start[feature], forest.node_start[feature + 1]):
        node = forest.nodes[slot]
        if forest.formula[node] == forest.formula[root] and forest.ion[node] == forest.ion[root]:
            for label in range(forest.label_start[node], forest.label_start[node + 1]):
                if forest.label_compound[label] == compound:
                    return int(node), label
    return -1, -1


@inner_kernel
def _move_ratio(forest: Forest, state: State, old: int, new: int, label: int) -> float:
    """How the family's weight changes with the label; 0 unless each member has the same place in its tree."""
    ratio = forest.label_weight[label] / forest.label_weight[state.label[forest.feature[old]]]
    if old == new:
        return float(ratio)
    members = 0
    for node in range(old + 1, forest.end[old]):
        members += state.node[forest.feature[node]] == node
    for node in range(new + 1, forest.end[new]):
        current = state.node[forest.feature[node]]
        if old < current < forest.end[old]:
            same_parent = forest.feature[forest.parent[current]] == forest.feature[forest.parent[node]]
            if not same_parent or forest.ion[current] != forest.ion[node]:
                return 0.0
            ratio *= forest.weight[node] / forest.weight[current]
            members -= 1
    return float(ratio) if members == 0 else 0.0


@inner_kernel
def _move_family(forest: Forest, state: State, old: int, new: int, label: int) -> None:
    state.label[forest.feature[old]] = label
    for node in range(new, forest.end[new]):
        if old <= state.node[forest.feature[node]] < forest.end[old]:
            state.node[forest.feature[node]] = node
