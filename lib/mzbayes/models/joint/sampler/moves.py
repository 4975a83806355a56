"""Compiled moves of the joint model. Each leaves the distribution of docs/joint-model.md unchanged.

A node is one reading of one feature. Nodes form fixed trees, stored in preorder: a molecule's leading ion,
its other ion forms below it, and isotopologues below those. A tree names a feature at most once. Isomers
that would have the same tree share it, as the labels of its root.

A state gives every feature one node, whose parent must be in use too, and every root a label. A feature
is *free* when it is plainly unknown and nothing hangs on it; its weight is then 1.
"""

from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.compiled import inner_kernel


class Forest(NamedTuple):
    feature: Ints
    parent: Ints  # -1 for a root.
    root: Ints
    end: Ints  # One past the node's last descendant.
    weight: Floats  # 1 for a root, whose labels carry its weight.
    formula: Ints  # -1 where there is none.
    ion: Ints  # Ion form and isotopologue.
    heavy: Flags  # Whether it is an isotopologue.
    label_start: Ints
    label_weight: Floats
    label_structure: Ints  # What it makes present, or -1.
    label_compound: Ints  # -1 where the database does not list it.
    label_place: Ints  # Where its own copy of the tree starts among the totals.
    node_start: Ints  # Nodes by feature: plain unknown, the other roots, then the rest.
    nodes: Ints
    link_start: Ints  # Biochemical neighbours by structure.
    link_target: Ints
    link_factor: Floats
    rival_start: Ints  # Features that could be the same formula.
    rivals: Ints
    repeat_factor: Floats


class State(NamedTuple):
    node: Ints
    label: Ints
    free: Ints  # 1 for a free feature; less by one for each that hangs on it, and for any other node.
    copies: Ints  # At how many times each structure is present.
    context: Floats  # The product of each structure's link factors to those present.
    presence: Floats  # What one more copy of each structure would gain; a last 1 serves for none.
    subtree: Floats  # Scratch: a node's weight, summed over what could hang on it.
    choice: Floats  # Scratch: the weights of one feature's nodes.


@inner_kernel
def redraw_branch(
    forest: Forest, state: State, rng: np.random.Generator, feature: int, totals: Floats
) -> None:
    """Gibbs step for a feature together with everything that hangs on it, or could."""
    _release(forest, state, state.node[feature])
    start, stop = forest.node_start[feature], forest.node_start[feature + 1]
    total = 0.0
    for slot in range(start, stop):
        node = forest.nodes[slot]
        parent = forest.parent[node]
        weight = 0.0
        if parent < 0:
            weight = _sum_subtree(forest, state, node) * _sum_labels(forest, state, node)
        elif state.node[forest.feature[parent]] == parent:
            weight = _sum_subtree(forest, state, node)
        state.choice[slot - start] = weight
        total += weight
    scale = 1.0 / total
    for slot in range(start, stop):
        node = forest.nodes[slot]
        root = forest.root[node]
        if root == node:
            share = state.subtree[node] * scale
            for label in range(forest.label_start[node], forest.label_start[node + 1]):
                totals[forest.label_place[label]] += share * _label_weight(forest, state, label)
        elif state.choice[slot - start] > 0.0:
            place = forest.label_place[state.label[forest.feature[root]]] + node - root
            totals[place] += state.choice[slot - start] * scale
    node = forest.nodes[start + _draw(state.choice, stop - start, total, rng)]
    _grow(forest, state, rng, node, node)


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
            weight = _sum_subtree(forest, state, root) * _sum_labels(forest, state, root)
            while node != root:
                weight *= state.subtree[node] / (1.0 + state.subtree[node])
                node = forest.parent[node]
        state.choice[slot - start] = weight
        total += weight
    node = forest.nodes[start + _draw(state.choice, stop - start, total, rng)]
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
def _sum_labels(forest: Forest, state: State, root: int) -> float:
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
def _draw(weights: Floats, count: int, total: float, rng: np.random.Generator) -> int:
    left = rng.random() * total
    chosen = 0
    for index in range(count):
        if weights[index] > 0.0:
            chosen = index
            left -= weights[index]
            if left < 0.0:
                break
    return chosen


@inner_kernel
def _draw_label(forest: Forest, state: State, rng: np.random.Generator, root: int) -> int:
    label, last = forest.label_start[root], forest.label_start[root + 1] - 1
    if label < last:
        left = rng.random() * _sum_labels(forest, state, root) - _label_weight(forest, state, label)
        while left >= 0.0 and label < last:
            label += 1
            left -= _label_weight(forest, state, label)
    return int(label)


@inner_kernel
def _release(forest: Forest, state: State, top: int) -> None:
    """Free the feature of `top` and all that hangs on it."""
    _count(forest, state, top, -1)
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
        state.label[feature] = _draw_label(forest, state, rng, top)
    state.free[feature] = state.node[feature] == top
    state.node[feature] = top
    _count(forest, state, top, 1)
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
def _count(forest: Forest, state: State, node: int, change: int) -> None:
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
