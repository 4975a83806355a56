"""The move in which isomers trade places, as neither would alone while the other holds its compound."""

import numpy as np

from mzbayes.compiled import inner_kernel
from mzbayes.models.joint.sampler.moves import Forest, State


@inner_kernel
def swap_isomers(forest: Forest, state: State, rng: np.random.Generator) -> None:
    """Metropolis steps in which two families of one formula exchange their compounds."""
    for group in range(len(forest.rival_start) - 1):
        start = forest.rival_start[group]
        size = forest.rival_start[group + 1] - start
        for place in range(size):
            first = forest.rivals[start + place]
            one = state.node[first]
            if forest.parent[one] >= 0 or forest.formula[one] < 0:
                continue
            second = forest.rivals[start + (place + 1 + int(rng.random() * (size - 1))) % size]
            other = state.node[second]
            if forest.parent[other] >= 0 or forest.formula[one] != forest.formula[other]:
                continue
            ours, theirs = (
                forest.label_compound[state.label[first]],
                forest.label_compound[state.label[second]],
            )
            if ours == theirs:
                continue
            new_one, one_label = _relabelled(forest, one, theirs)
            new_other, other_label = _relabelled(forest, other, ours)
            if new_one < 0 or new_other < 0:
                continue
            ratio = _move_ratio(forest, state, one, new_one, one_label)
            if rng.random() < ratio * _move_ratio(forest, state, other, new_other, other_label):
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
