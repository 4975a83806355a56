"""The move that rearranges many families at once, as between the modes of a salt cluster.

A whole state is drawn from the guide. Where it differs from the chain's, the features fall into *patches*
that no link of either state leaves, so the two can trade any patch and both remain states. Link weights
cancel in the Metropolis ratio of that trade, however large they are; what is left is presence, which the
guide froze. The guide's state is drawn only as far as it is looked at.
"""

from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Index
from mzbayes.compiled import inner_kernel
from mzbayes.models.joint.sampler.forest import Forest
from mzbayes.models.joint.sampler.guide import Guide, case_of
from mzbayes.models.joint.sampler.moves import State, count, draw, draw_label, sum_labels


class Offer(NamedTuple):
    """By feature: the guide's state, and the last turns on which that was drawn and looked at."""

    chosen: Index
    drawn: Index
    seen: Index
    waiting: Index  # Scratch: features to be drawn.
    patch: Index  # Scratch: a patch's features, with the nodes and labels that they had.
    node: Index
    label: Index


def no_offer(forest: Forest) -> Offer:
    return Offer(*np.full((len(Offer._fields), len(forest.node_start)), -1, np.int32))


@inner_kernel
def cross_over(
    forest: Forest,
    guide: Guide,
    offer: Offer,
    state: State,
    rng: np.random.Generator,
    feature: int,
    turn: int,
) -> None:
    """Try the patch that holds the feature. Within a turn, no other kind of move may come between."""
    size = _add(guide, offer, state, rng, feature, turn, 0)
    possible, place = True, 0
    while place < size:
        member = offer.patch[place]
        place += 1
        ours, theirs = state.node[member], guide.node[offer.chosen[member]]
        possible = possible and guide.node_state[ours] >= 0
        for side in range(2 if theirs >= 0 else 1):
            node = theirs if side else ours
            # The node's parent, then those of its children that are in use on this side.
            other, child = forest.parent[node], node + 1
            while True:
                if other >= 0:
                    size = _add(guide, offer, state, rng, forest.feature[other], turn, size)
                if child >= forest.end[node]:
                    break
                below, other = forest.feature[child], -1
                if side == 0:
                    other = child if state.node[below] == child else -1
                elif guide.node_state[child] >= 0:
                    offered = _offered(guide, offer, rng, below, turn)
                    other = child if offered == guide.node_state[child] else -1
                child = forest.end[child]
    # A lone feature is the branch move's work. On turn 0 a chain takes all that is offered, as its start.
    if possible and size > min(turn, 1):
        _trade(forest, guide, offer, state, rng, size, turn == 0)


@inner_kernel
def _add(
    guide: Guide, offer: Offer, state: State, rng: np.random.Generator, feature: int, turn: int, size: int
) -> int:
    if offer.seen[feature] == turn:
        return size
    offer.seen[feature] = turn
    if _offered(guide, offer, rng, feature, turn) == guide.node_state[state.node[feature]]:
        return size
    offer.patch[size] = feature
    return size + 1


@inner_kernel
def _offered(guide: Guide, offer: Offer, rng: np.random.Generator, asked: int, turn: int) -> int:
    """The feature's state in this turn's draw, for which its separator must be drawn first."""
    offer.waiting[0], depth = asked, 0
    while offer.drawn[asked] != turn:
        feature, ready = offer.waiting[depth], True
        for place in range(guide.width[feature]):
            if ready and offer.drawn[guide.separator[feature, place]] != turn:
                depth, ready = depth + 1, False
                offer.waiting[depth] = guide.separator[feature, place]
        if ready:
            option, luck = guide.option_start[case_of(guide, offer.chosen, feature)], rng.random()
            while guide.reach[option] <= luck:
                option += 1
            offer.chosen[feature] = guide.option[option]
            offer.drawn[feature] = turn
            depth -= 1
    return int(offer.chosen[asked])


@inner_kernel
def _trade(
    forest: Forest, guide: Guide, offer: Offer, state: State, rng: np.random.Generator, size: int, force: bool
) -> None:
    """New leaders get their labels one by one. The ratio compares that with getting back the old ones."""
    ratio = 1.0
    # Patches list their features in an order that depends on the state, which the way back must not.
    for place in range(1, size):
        feature = offer.patch[place]
        while place > 0 and offer.patch[place - 1] > feature:
            offer.patch[place], place = offer.patch[place - 1], place - 1
        offer.patch[place] = feature
    for place in range(size - 1, -1, -1):
        feature = offer.patch[place]
        offer.node[place], offer.label[place] = state.node[feature], state.label[feature]
        count(forest, state, state.node[feature], -1)
        ratio /= _thawed(forest, guide, state, guide.node_state[state.node[feature]])
    for place in range(size):
        feature = offer.patch[place]
        chosen = offer.chosen[feature]
        gain, node = _thawed(forest, guide, state, chosen), guide.node[chosen]
        ratio *= gain
        if node < 0:
            start, stop = forest.node_start[feature], forest.node_start[feature + 1]
            node = forest.nodes[start + draw(state.choice, stop - start, gain * guide.weight[chosen], rng)]
        label = draw_label(forest, state, rng, node) if forest.parent[node] < 0 else 0
        _put(forest, state, node, label)
    if force or rng.random() < ratio:
        return
    for place in range(size):
        count(forest, state, state.node[offer.patch[place]], -1)
        _put(forest, state, offer.node[place], offer.label[place])


@inner_kernel
def _thawed(forest: Forest, guide: Guide, state: State, chosen: int) -> float:
    """A guide state's weight under presence as it is, over its frozen weight."""
    node, feature = guide.node[chosen], guide.feature[chosen]
    if guide.parent[chosen] >= 0:
        return 1.0
    if node >= 0:
        return float(sum_labels(forest, state, node) / guide.weight[chosen])
    start, total = forest.node_start[feature], 0.0
    for slot in range(start, forest.node_start[feature + 1]):
        node = forest.nodes[slot]
        state.choice[slot - start] = (
            sum_labels(forest, state, node) if guide.node_state[node] == chosen else 0.0
        )
        total += state.choice[slot - start]
    return float(total / guide.weight[chosen])


@inner_kernel
def _put(forest: Forest, state: State, node: int, label: int) -> None:
    """Give a feature another node, where its old one has been counted out."""
    feature = forest.feature[node]
    plain = forest.nodes[forest.node_start[feature]]
    state.free[feature] += int(node == plain) - int(state.node[feature] == plain)
    state.node[feature], state.label[feature] = node, label
    count(forest, state, node, 1)
