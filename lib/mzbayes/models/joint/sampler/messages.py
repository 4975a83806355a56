"""Belief propagation: probabilities without sampling. They are exact where the links form no loop.

Each feature is one variable, whose values are its nodes. Between a follower and its parent, `up` is what
the follower's feature gains by following, and `down` is how readily the parent's feature takes the node that
it needs. A *claim* is a feature's bid for a structure, and hears from it what the other features leave.
"""

from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Floats, Index, as_index, offsets
from mzbayes.compiled import flat_kernel, inner_kernel
from mzbayes.models.joint.sampler.forest import Forest, cell_contents
from mzbayes.tables.candidates import combined_codes, owners

# Propagation ends when no belief changes by this much in a round, but for this share of the features:
# in a large table, a few loops swing for ever.
SETTLED, RESTLESS_SHARE = 1e-3, 1e-3
# Messages are differences of sums, which rounding spoils beyond this ratio.
PRECISION = 1e-12
# Between rounds of all features come this many of those alone that still move.
PARTIAL_ROUNDS = 3
# Until then, some followers have not heard from their leader.
WARMING_ROUNDS = 2


class Messages(NamedTuple):
    up: Floats  # By node.
    down: Floats
    belief: Floats
    highest: Floats  # The most that the belief has been. Loops push beliefs to extremes as rounds go by.
    label_claim: Index
    claim_start: Index  # By feature.
    claim_structure: Index
    claim_gain: Floats  # What presence does for the claim.
    claim_belief: Floats
    claim_bid: Floats  # ln(1 + repeat factor x the claim's odds without that gain).
    bids: Floats  # Their sum, by structure.
    context: Floats
    change: Floats  # By feature: the largest in a belief, at its last update.
    taken: Floats  # Scratch, by feature: the part of a feature's weight that it owes to this neighbour.


def pass_messages(forest: Forest, most_rounds: int) -> tuple[Messages, int]:
    """The messages, and the rounds that they took."""
    feature, features = forest.feature[owners(forest.label_start)], len(forest.node_start) - 1
    claim = combined_codes(feature, forest.label_structure)
    first = np.empty(claim.max() + 1, np.int64)
    first[claim] = np.arange(len(claim))
    nodes, structures = len(forest.feature), len(forest.repeat_factor)
    messages = Messages(
        **{name: np.zeros(nodes) for name in ("up", "down", "belief", "highest")},
        label_claim=as_index(claim),
        claim_start=as_index(offsets(feature[first], features)),
        claim_structure=forest.label_structure[first],
        claim_gain=np.ones(len(first)),
        claim_belief=np.zeros(len(first)),
        claim_bid=np.zeros(len(first)),
        bids=np.zeros(structures),
        context=np.ones(structures),
        change=np.zeros(features),
        taken=np.zeros(features),
    )
    for rounds in range(1, most_rounds + 1):
        _one_round(forest, messages, rounds % 2 == 1, 0.0)
        if rounds > WARMING_ROUNDS:
            np.maximum(messages.highest, messages.belief, out=messages.highest)
            if np.mean(messages.change >= SETTLED) <= RESTLESS_SHARE:
                break
            for turn in range(PARTIAL_ROUNDS):
                _one_round(forest, messages, (rounds + turn) % 2 == 0, SETTLED / 2)
        messages.context[:] = _context(forest, messages)
    return messages, rounds


def cell_beliefs(forest: Forest, messages: Messages) -> Floats:
    """Each node's belief, shared among the labels of its root."""
    weight, root = forest.label_weight * messages.claim_gain[messages.label_claim], owners(forest.label_start)
    share = weight / np.maximum(np.bincount(root, weight)[root], 1e-300)
    node, label = cell_contents(forest)
    return np.asarray(messages.belief[node] * share[label])


def _context(forest: Forest, messages: Messages) -> Floats:
    """Each structure's link factors, by how probably its neighbours are present."""
    target = forest.link_target
    odds = (
        messages.context[target]
        * np.expm1(np.minimum(messages.bids[target], 50))
        / forest.repeat_factor[target]
    )
    factors = np.log1p(odds / (1 + odds) * (forest.link_factor - 1))
    return np.exp(np.bincount(owners(forest.link_start), factors, len(messages.context)))


@flat_kernel
def _one_round(forest: Forest, messages: Messages, backwards: bool, least_change: float) -> None:
    features = len(forest.node_start) - 1
    for turn in range(features):
        feature = features - 1 - turn if backwards else turn
        if messages.change[feature] >= least_change:
            messages.change[feature] = _update(forest, messages, feature)


@inner_kernel
def _update(forest: Forest, messages: Messages, feature: int) -> float:
    up, down, taken = messages.up, messages.down, messages.taken
    for claim in range(messages.claim_start[feature], messages.claim_start[feature + 1]):
        structure = messages.claim_structure[claim]
        messages.claim_belief[claim] = 0.0
        if structure >= 0:
            others = messages.bids[structure] - messages.claim_bid[claim]
            claimed = others if others < 1e-3 else 1.0 - np.exp(-others)
            context = messages.context[structure]
            messages.claim_gain[claim] = context / (
                1.0 - claimed + context * claimed / forest.repeat_factor[structure]
            )

    total, change = 0.0, 0.0
    for turn in range(2):
        for slot in range(forest.node_start[feature], forest.node_start[feature + 1]):
            node = forest.nodes[slot]
            parent, own, child = forest.parent[node], forest.weight[node], node + 1
            while child < forest.end[node]:
                own *= 1.0 + up[child]
                child = forest.end[child]
            heard = down[node]
            for label in range(forest.label_start[node], forest.label_start[node + 1]):
                claim = messages.label_claim[label]
                weight = forest.label_weight[label] * messages.claim_gain[claim]
                heard += weight
                if turn:
                    messages.claim_belief[claim] += weight * own / total
            weight, child = own * heard, node + 1
            if turn == 0:
                total += weight
                if parent >= 0:
                    taken[forest.feature[parent]] += weight
                while child < forest.end[node]:
                    taken[forest.feature[child]] += weight * (up[child] / (1.0 + up[child]))
                    child = forest.end[child]
                continue
            change = max(change, abs(weight / total - messages.belief[node]))
            messages.belief[node] = weight / total
            if parent >= 0:
                rest = max(total - taken[forest.feature[parent]], total * PRECISION)
                up[node] = _damped(up[node], own / rest)
            while child < forest.end[node]:
                rest = max(total - taken[forest.feature[child]], total * PRECISION)
                down[child] = _damped(down[child], weight / (1.0 + up[child]) / rest)
                child = forest.end[child]
    _clear(forest, taken, feature)

    for claim in range(messages.claim_start[feature], messages.claim_start[feature + 1]):
        structure, belief = messages.claim_structure[claim], messages.claim_belief[claim]
        if structure >= 0:
            odds = belief / max(1.0 - belief, PRECISION) / messages.claim_gain[claim]
            odds *= forest.repeat_factor[structure]
            bid = odds if odds < 1e-3 else np.log1p(odds)
            messages.bids[structure] += bid - messages.claim_bid[claim]
            messages.claim_bid[claim] = bid
    return change


@inner_kernel
def _damped(old: float, new: float) -> float:
    """Three quarters of the way, in logarithms, as rivals would otherwise take turns."""
    return float(np.sqrt(new) * np.sqrt(np.sqrt(old) * np.sqrt(new))) if old > 0.0 else new


@inner_kernel
def _clear(forest: Forest, taken: Floats, feature: int) -> None:
    for slot in range(forest.node_start[feature], forest.node_start[feature + 1]):
        node = forest.nodes[slot]
        if forest.parent[node] >= 0:
            taken[forest.feature[forest.parent[node]]] = 0.0
        for below in range(node + 1, forest.end[node]):
            taken[forest.feature[below]] = 0.0
