"""Moves in which isotope peaks stay with their monoisotopic feature, whatever becomes of it.

Otherwise a family could let go of an adduct only by breaking up that adduct's isotope pattern too, and
ladders of salt clusters would stay as they first formed. Given which features are tied to which, the rest
of the model has the same form with other weights, so the same moves serve.
"""

from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Floats, Ints
from mzbayes.compiled import inner_kernel
from mzbayes.models.joint.sampler.moves import Forest, State, redraw_branch, redraw_family


class Envelopes(NamedTuple):
    peaks: Ints  # Isotope nodes whose pair of features is an isotope pair of a plain unknown too.
    linked: Ints  # Features that could have an adduct, or be one.
    anchor: Ints  # Scratch: the feature that each is tied to, or -1.
    tied: Ints  # Scratch: how many are tied to each feature.
    missing: Ints  # Scratch: how many of those a node has no place for.
    unused_totals: Floats


def find_envelopes(forest: Forest, readings: int) -> Envelopes:
    features, follows, heavy = len(forest.node_start) - 1, forest.parent >= 0, forest.heavy
    above = forest.feature[forest.parent]
    pair = above * features + forest.feature
    of_plain = heavy & (forest.parent == forest.nodes[forest.node_start[above]])
    return Envelopes(
        np.flatnonzero(heavy & np.isin(pair, pair[of_plain])),
        np.union1d(forest.feature[follows & ~heavy], above[follows & ~heavy]),
        np.zeros(features, np.int64),
        np.zeros(features, np.int64),
        np.zeros(len(heavy), np.int64),
        np.zeros(readings),
    )


@inner_kernel
def sweep_envelopes(
    forest: Forest, given: Forest, envelopes: Envelopes, state: State, rng: np.random.Generator, turn: int
) -> None:
    """`given` is the same forest with weights of its own, which are overwritten."""
    _tie(forest, envelopes, state)
    _fold_weights(forest, given.weight, envelopes)
    for feature in envelopes.linked:
        if envelopes.anchor[feature] >= 0:
            continue
        if (feature + turn) % 2:
            redraw_family(given, state, rng, feature)
        else:
            redraw_branch(given, state, rng, feature, envelopes.unused_totals)
    for node in envelopes.peaks:
        above = forest.feature[forest.parent[node]]
        if envelopes.anchor[forest.feature[node]] == above and state.node[above] == forest.parent[node]:
            state.node[forest.feature[node]] = node
            state.free[above] -= 1


@inner_kernel
def _tie(forest: Forest, envelopes: Envelopes, state: State) -> None:
    """Take the isotope peaks in use out of the state, and remember where they hung."""
    for feature in range(len(state.node)):
        envelopes.anchor[feature] = -1
        envelopes.tied[feature] = 0
    for node in envelopes.peaks:
        feature, above = forest.feature[node], forest.feature[forest.parent[node]]
        if state.node[feature] == node:
            state.node[feature] = -1
            state.free[above] += 1
            envelopes.anchor[feature] = above
            envelopes.tied[above] += 1


@inner_kernel
def _fold_weights(forest: Forest, weight: Floats, envelopes: Envelopes) -> None:
    """Each node's weight with its tied peaks, against that of plain unknown with the same peaks."""
    for node in range(len(weight)):
        weight[node] = forest.weight[node]
        envelopes.missing[node] = envelopes.tied[forest.feature[node]]
    for node in envelopes.peaks:
        parent = forest.parent[node]
        weight[node] = 0.0
        if envelopes.anchor[forest.feature[node]] == forest.feature[parent]:
            weight[parent] *= forest.weight[node]
            envelopes.missing[parent] -= 1
    for feature in range(len(envelopes.tied)):
        if envelopes.tied[feature]:
            plain = weight[forest.nodes[forest.node_start[feature]]]
            for slot in range(forest.node_start[feature], forest.node_start[feature + 1]):
                node = forest.nodes[slot]
                weight[node] = 0.0 if envelopes.missing[node] else weight[node] / plain
