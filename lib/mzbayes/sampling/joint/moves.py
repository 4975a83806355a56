"""Compiled moves of the joint model. Each leaves the distribution of docs/joint-model.md unchanged.

A node is one reading of one feature. Nodes form fixed trees, stored in preorder: a molecule's leading ion,
its other ion forms below it, and isotopologues below those. A tree names a feature at most once. A state
gives every feature one node, whose parent must be in use too. A feature is *free* when it is plainly
unknown and nothing hangs on it; its weight is then 1.
"""

from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Floats, Ints
from mzbayes.compiled import kernel

REROOT_EVERY = 4


class Forest(NamedTuple):
    feature: Ints
    parent: Ints  # -1 for a root.
    end: Ints  # One past the node's last descendant.
    weight: Floats
    structure: Ints  # What a root makes present, or -1.
    compound: Ints  # -1 where the database does not list it.
    formula: Ints  # -1 where there is none.
    ion: Ints  # Ion form and isotopologue.
    node_start: Ints  # Nodes by feature; each feature's first is plain unknown.
    nodes: Ints
    link_start: Ints  # Biochemical neighbours by structure.
    link_target: Ints
    link_factor: Floats
    rival_start: Ints  # Features that could be the same formula.
    rivals: Ints
    repeat_factor: float


class State(NamedTuple):
    node: Ints
    children: Ints  # How many features hang directly on each.
    copies: Ints  # At how many times each structure is present.
    context: Floats  # The product of each structure's link factors to those present.
    subtree: Floats  # Scratch: a node's weight, summed over what could hang on it.
    choice: Floats  # Scratch: the weights of one feature's nodes.


@kernel
def run_sweeps(
    forest: Forest, state: State, rng: np.random.Generator, first: int, last: int, totals: Floats
) -> None:
    """Add each node's conditional probability, once a sweep, to `totals`."""
    for sweep in range(first, last):
        for feature in range(len(state.node)):
            start = forest.node_start[feature]
            if forest.node_start[feature + 1] - start == 1:
                totals[forest.nodes[start]] += 1.0
                continue
            redraw_branch(forest, state, rng, feature, totals)
            if (sweep + feature) % REROOT_EVERY == 0:
                redraw_family(forest, state, rng, feature)
        swap_isomers(forest, state, rng)


@kernel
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
        if parent < 0 or state.node[forest.feature[parent]] == parent:
            weight = _sum_subtree(forest, state, node) * _presence(forest, state, node)
        state.choice[slot - start] = weight
        total += weight
    for slot in range(start, stop):
        totals[forest.nodes[slot]] += state.choice[slot - start] / total
    node = forest.nodes[start + _draw(state.choice, stop - start, total, rng)]
    _grow(forest, state, rng, node, node)


@kernel
def redraw_family(forest: Forest, state: State, rng: np.random.Generator, feature: int) -> None:
    """Gibbs step over every family that could hold the feature, whichever member leads it."""
    _release(forest, state, _root(forest, state.node[feature]))
    start, stop = forest.node_start[feature], forest.node_start[feature + 1]
    total = 0.0
    for slot in range(start, stop):
        node = forest.nodes[slot]
        weight = 0.0
        if _path_is_free(forest, state, node):
            root = _root(forest, node)
            weight = _sum_subtree(forest, state, root) * _presence(forest, state, root)
            while node != root:
                weight *= state.subtree[node] / (1.0 + state.subtree[node])
                node = forest.parent[node]
        state.choice[slot - start] = weight
        total += weight
    node = forest.nodes[start + _draw(state.choice, stop - start, total, rng)]
    _grow(forest, state, rng, _root(forest, node), node)


@kernel
def swap_isomers(forest: Forest, state: State, rng: np.random.Generator) -> None:
    """Metropolis steps in which two families of one formula exchange their compounds."""
    for group in range(len(forest.rival_start) - 1):
        start = forest.rival_start[group]
        size = forest.rival_start[group + 1] - start
        for place in range(size):
            one = state.node[forest.rivals[start + place]]
            if forest.parent[one] >= 0 or forest.formula[one] < 0:
                continue
            other = state.node[forest.rivals[start + (place + 1 + int(rng.random() * (size - 1))) % size]]
            if (
                forest.parent[other] >= 0
                or forest.formula[one] != forest.formula[other]
                or forest.compound[one] == forest.compound[other]
            ):
                continue
            new_one = _relabelled(forest, one, forest.compound[other])
            new_other = _relabelled(forest, other, forest.compound[one])
            if new_one < 0 or new_other < 0:
                continue
            ratio = _move_ratio(forest, state, one, new_one) * _move_ratio(forest, state, other, new_other)
            if rng.random() < ratio:
                _move_family(forest, state, one, new_one)
                _move_family(forest, state, other, new_other)


@kernel
def _root(forest: Forest, node: int) -> int:
    while forest.parent[node] >= 0:
        node = forest.parent[node]
    return node


@kernel
def _is_free(forest: Forest, state: State, feature: int) -> bool:
    return bool(
        state.node[feature] == forest.nodes[forest.node_start[feature]] and state.children[feature] == 0
    )


@kernel
def _path_is_free(forest: Forest, state: State, node: int) -> bool:
    while node >= 0:
        if not _is_free(forest, state, forest.feature[node]):
            return False
        node = forest.parent[node]
    return True


@kernel
def _presence(forest: Forest, state: State, node: int) -> float:
    structure = forest.structure[node]
    if structure < 0:
        return 1.0
    return forest.repeat_factor if state.copies[structure] else float(state.context[structure])


@kernel
def _sum_subtree(forest: Forest, state: State, top: int) -> float:
    """The weight of `top`, summed over every way that free features could hang on it."""
    stop = forest.end[top]
    state.subtree[top] = forest.weight[top]
    for node in range(top + 1, stop):
        state.subtree[node] = forest.weight[node] if _is_free(forest, state, forest.feature[node]) else 0.0
    for node in range(stop - 1, top, -1):
        state.subtree[forest.parent[node]] *= 1.0 + state.subtree[node]
    return float(state.subtree[top])


@kernel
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


@kernel
def _release(forest: Forest, state: State, top: int) -> None:
    """Free the feature of `top` and all that hangs on it."""
    _count(forest, state, top, -1)
    for node in range(top, forest.end[top]):
        feature = forest.feature[node]
        if state.node[feature] == node:
            state.node[feature] = forest.nodes[forest.node_start[feature]]
            state.children[feature] = 0


@kernel
def _grow(forest: Forest, state: State, rng: np.random.Generator, top: int, needed: int) -> None:
    """Use `top` and the path down to `needed`, and draw which free features join them."""
    _sum_subtree(forest, state, top)
    _count(forest, state, top, 1)
    state.node[forest.feature[top]] = top
    node = top + 1
    while node < forest.end[top]:
        weight = state.subtree[node]
        if node <= needed < forest.end[node] or (weight > 0.0 and rng.random() * (1.0 + weight) < weight):
            state.node[forest.feature[node]] = node
            state.children[forest.feature[forest.parent[node]]] += 1
            node += 1
        else:
            node = forest.end[node]


@kernel
def _count(forest: Forest, state: State, node: int, change: int) -> None:
    """Tell the node's parent, or its structure's neighbours, that it came or went."""
    if forest.parent[node] >= 0:
        state.children[forest.feature[forest.parent[node]]] += change
    structure = forest.structure[node]
    if structure < 0:
        return
    state.copies[structure] += change
    if state.copies[structure] == max(change, 0):
        for link in range(forest.link_start[structure], forest.link_start[structure + 1]):
            factor = forest.link_factor[link]
            state.context[forest.link_target[link]] *= factor if change > 0 else 1.0 / factor


@kernel
def _relabelled(forest: Forest, root: int, compound: int) -> int:
    """The same feature, formula and ion as `root`, as another compound; -1 if there is no such node."""
    feature = forest.feature[root]
    for slot in range(forest.node_start[feature], forest.node_start[feature + 1]):
        node = forest.nodes[slot]
        if (
            forest.parent[node] < 0
            and forest.compound[node] == compound
            and forest.formula[node] == forest.formula[root]
            and forest.ion[node] == forest.ion[root]
        ):
            return int(node)
    return -1


@kernel
def _move_ratio(forest: Forest, state: State, old: int, new: int) -> float:
    """How the family's weight changes in the tree of `new`; 0 unless each member has the same place there."""
    members = 0
    for node in range(old + 1, forest.end[old]):
        members += state.node[forest.feature[node]] == node
    ratio = forest.weight[new] / forest.weight[old]
    for node in range(new + 1, forest.end[new]):
        current = state.node[forest.feature[node]]
        if old < current < forest.end[old]:
            same_parent = forest.feature[forest.parent[current]] == forest.feature[forest.parent[node]]
            if not same_parent or forest.ion[current] != forest.ion[node]:
                return 0.0
            ratio *= forest.weight[node] / forest.weight[current]
            members -= 1
    return float(ratio) if members == 0 else 0.0


@kernel
def _move_family(forest: Forest, state: State, old: int, new: int) -> None:
    for node in range(new, forest.end[new]):
        if old <= state.node[forest.feature[node]] < forest.end[old]:
            state.node[forest.feature[node]] = node
