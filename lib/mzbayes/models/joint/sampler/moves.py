"""Gibbs moves of the joint model. Each leaves the distribution of docs/joint-model.md unchanged.

A state gives every feature one node, whose parent must be in use too, and every root a label. A feature
is *free* when it is plainly unknown and nothing hangs on it; its weight is then 1.
"""

from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Floats, Index
from mzbayes.compiled import inner_kernel
from mzbayes.models.joint.sampler.forest import Forest


class State(NamedTuple):
    node: Index
    label: Index
    free: Index  # 1 for a free feature; less by one for each that hangs on it, and for any other node.
    copies: Index  # At how many times each structure is present.
    context: Floats  # The product of each structure's link factors to those present.
    presence: Floats  # What one more copy of each structure would gain; a last 1 serves for none.
    subtree: Floats  # Scratch: a node's weight, summed over what could hang on it.
    choice: Floats  # Scratch: the weights of one feature's nodes.


def all_unknown(forest: Forest) -> State:
    structures, plain = len(forest.link_start) - 1, forest.nodes[forest.node_start[:-1]]
    return State(
        node=plain,
        label=forest.label_start[plain],
        free=np.ones(len(plain), np.int32),
        copies=np.zeros(structures, np.int32),
        context=np.ones(structures),
        presence=np.ones(structures + 1),
        subtree=np.zeros(len(forest.weight)),
        choice=np.zeros(np.diff(forest.node_start).max() + 1),
    )


@inner_kernel
def redraw_branch(
    forest: Forest, state: State, rng: np.random.Generator, feature: int, totals: Floats
) -> None:
    """Gibbs step for a feature together with everything that hangs on it, or could.

    Each of the feature's cells gains its conditional probability.
    """
    _release(forest, state, state.node[feature])
    start, stop = forest.node_start[feature], forest.node_start[feature + 1]
    total = 0.0
    for slot in range(start, stop):
        node, parent, weight = forest.nodes[slot], forest.needs_node[slot], 0.0
        if parent < 0:
            weight = _sum_subtree(forest, state, node) * sum_labels(forest, state, node)
        elif state.node[forest.needs_feature[slot]] == parent:
            weight = _sum_subtree(forest, state, node)
        state.choice[slot - start] = weight
        total += weight
    scale = 1.0 / total
    for slot in range(start, stop):
        node = forest.nodes[slot]
        if forest.needs_node[slot] < 0:
            _share_among_labels(forest, state, node, node, state.subtree[node] * scale, totals)
        elif state.choice[slot - start] > 0.0:
            _count_follower(forest, state, node, state.choice[slot - start] * scale, totals)
    node = forest.nodes[start + draw(state.choice, stop - start, total, rng)]
    _grow(forest, state, rng, node, node)


@inner_kernel
def _share_among_labels(
    forest: Forest, state: State, root: int, node: int, scale: float, totals: Floats
) -> None:
    shift = forest.cell[node] - forest.label_start[root]
    for label in range(forest.label_start[root], forest.label_start[root + 1]):
        totals[shift + label] += scale * _label_weight(forest, state, label)


@inner_kernel
def _count_follower(forest: Forest, state: State, node: int, share: float, totals: Floats) -> None:
    """Its molecule is counted by the leader's conditional probabilities, which vary less than its label."""
    root = forest.root[node]
    if forest.label_start[root + 1] - forest.label_start[root] == 1:
        totals[forest.cell[node]] += share
        return
    count(forest, state, root, -1)
    _share_among_labels(forest, state, root, node, share / sum_labels(forest, state, root), totals)
    count(forest, state, root, 1)


@inner_kernel
def redraw_family(forest: Forest, state: State, rng: np.random.Generator, feature: int) -> None:
    """Gibbs step over every family that could hold the feature, whichever member leads it."""
    _release(forest, state, forest.root[state.node[feature]])
    start, stop = forest.node_start[feature], forest.node_start[feature + 1]
    total = 0.0
    for slot in range(start, stop):
        node = forest.nodes[slot]
        weight = 0.0
        if _path_is_free(forest, state, node):
            root = forest.root[node]
            weight = _sum_subtree(forest, state, root) * sum_labels(forest, state, root)
            while node != root:
                weight *= state.subtree[node] / (1.0 + state.subtree[node])
                node = forest.parent[node]
        state.choice[slot - start] = weight
        total += weight
    node = forest.nodes[start + draw(state.choice, stop - start, total, rng)]
    _sum_subtree(forest, state, forest.root[node])
    _grow(forest, state, rng, forest.root[node], node)


@inner_kernel
def _path_is_free(forest: Forest, state: State, node: int) -> bool:
    while node >= 0:
        if state.free[forest.feature[node]] != 1:
            return False
        node = forest.parent[node]
    return True


@inner_kernel
def _label_weight(forest: Forest, state: State, label: int) -> float:
    return float(forest.label_weight[label] * state.presence[forest.label_structure[label]])


@inner_kernel
def sum_labels(forest: Forest, state: State, root: int) -> float:
    total = 0.0
    for label in range(forest.label_start[root], forest.label_start[root + 1]):
        total += _label_weight(forest, state, label)
    return total


@inner_kernel
def _sum_subtree(forest: Forest, state: State, top: int) -> float:
    """The weight of `top`, summed over every way that free features could hang on it."""
    stop = forest.end[top]
    state.subtree[top] = forest.weight[top]
    for node in range(top + 1, stop):
        state.subtree[node] = forest.weight[node] * (state.free[forest.feature[node]] == 1)
    for node in range(stop - 1, top, -1):
        state.subtree[forest.parent[node]] *= 1.0 + state.subtree[node]
    return float(state.subtree[top])


@inner_kernel
def draw(weights: Floats, choices: int, total: float, rng: np.random.Generator) -> int:
    left = rng.random() * total
    chosen = 0
    for index in range(choices):
        if weights[index] > 0.0:
            chosen = index
            left -= weights[index]
            if left < 0.0:
                break
    return chosen


@inner_kernel
def draw_label(forest: Forest, state: State, rng: np.random.Generator, root: int) -> int:
    label, last = forest.label_start[root], forest.label_start[root + 1] - 1
    if label < last:
        left = rng.random() * sum_labels(forest, state, root) - _label_weight(forest, state, label)
        while left >= 0.0 and label < last:
            label += 1
            left -= _label_weight(forest, state, label)
    return int(label)


@inner_kernel
def _release(forest: Forest, state: State, top: int) -> None:
    """Free the feature of `top` and all that hangs on it."""
    count(forest, state, top, -1)
    for node in range(top, forest.end[top]):
        feature = forest.feature[node]
        if state.node[feature] == node:
            plain = forest.nodes[forest.node_start[feature]]
            state.node[feature] = plain
            state.label[feature] = forest.label_start[plain]
            state.free[feature] = 1


@inner_kernel
def _grow(forest: Forest, state: State, rng: np.random.Generator, top: int, needed: int) -> None:
    """Use `top` and the path down to `needed`, and draw which free features join them, by `state.subtree`."""
    feature = forest.feature[top]
    if forest.parent[top] < 0:
        state.label[feature] = draw_label(forest, state, rng, top)
    state.free[feature] = state.node[feature] == top
    state.node[feature] = top
    count(forest, state, top, 1)
    node = top + 1
    while node < forest.end[top]:
        weight = state.subtree[node]
        if node <= needed < forest.end[node] or (weight > 0.0 and rng.random() * (1.0 + weight) < weight):
            state.node[forest.feature[node]] = node
            state.free[forest.feature[node]] = 0
            state.free[forest.feature[forest.parent[node]]] -= 1
            node += 1
        else:
            node = forest.end[node]


@inner_kernel
def count(forest: Forest, state: State, node: int, change: int) -> None:
    """Tell the node's parent, or its structure's neighbours, that it came or went."""
    if forest.parent[node] >= 0:
        state.free[forest.feature[forest.parent[node]]] -= change
        return
    structure = forest.label_structure[state.label[forest.feature[node]]]
    if structure < 0:
        return
    state.copies[structure] += change
    if state.copies[structure] == max(change, 0):
        state.presence[structure] = (
            forest.repeat_factor[structure] if change > 0 else state.context[structure]
        )
        for link in range(forest.link_start[structure], forest.link_start[structure + 1]):
            neighbour, factor = forest.link_target[link], forest.link_factor[link]
            state.context[neighbour] *= factor if change > 0 else 1.0 / factor
            if state.copies[neighbour] == 0:
                state.presence[neighbour] = state.context[neighbour]
