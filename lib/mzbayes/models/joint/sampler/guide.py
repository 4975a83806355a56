"""A simpler model, solved exactly, whose draws show a chain the other ways to divide features into families.

It is the joint model with presence frozen at what belief propagation found, and with only the plausible
links. Where even those are too tangled to sum over, the least plausible are given up. A chain corrects for
all of this when it accepts or refuses a draw, so the guide decides how fast it mixes, and nothing else.
"""

from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Flags, Floats, Index, Ints, as_index, offsets, starts_of, sums_by, values_at
from mzbayes.compiled import flat_kernel, inner_kernel
from mzbayes.models.joint.sampler.elimination import Elimination, eliminate
from mzbayes.models.joint.sampler.forest import Forest
from mzbayes.models.joint.sampler.messages import Messages
from mzbayes.models.joint.sampler.readings import DEEPEST
from mzbayes.tables.candidates import owners

PLAUSIBLE = 1e-3
# In a tangle, that limit is raised by this factor until the tangle can be summed over.
STRICTER = 3.0


class Guide(NamedTuple):
    """A feature's first state is to stand alone, as any root that has no plausible follower."""

    state_start: Index  # By feature.
    node_state: Index  # -1 for a follower that is left out.
    node: Index  # The rest is by state. -1 for standing alone.
    feature: Index
    parent: Index
    weight: Floats
    rank: Index  # By feature, as in `Elimination`.
    width: Index
    separator: Index
    giver_start: Index  # The features whose heir it is.
    givers: Index
    table_start: Ints
    table: Floats


def build_guide(forest: Forest, messages: Messages) -> Guide:
    features = len(forest.node_start) - 1
    followers, elimination = _tractable_links(forest, messages.highest)
    own = np.zeros(len(forest.feature), bool)
    own[followers] = own[forest.parent[followers]] = True
    node = np.append(np.full(features, -1), np.flatnonzero(own))
    feature: Ints = np.append(np.arange(features), forest.feature[own])
    order = np.argsort(feature, kind="stable")
    node, feature = node[order], feature[order]
    state_start = offsets(feature, features)
    node_state = np.where(forest.parent < 0, state_start[forest.feature], -1)
    node_state[node[node >= 0]] = np.flatnonzero(node >= 0)

    labels = forest.label_weight * messages.claim_gain[messages.label_claim]
    weight = np.where(forest.parent < 0, sums_by(owners(forest.label_start), labels, len(own)), forest.weight)
    in_separator = np.arange(elimination.separator.shape[1]) < elimination.width[:, None]
    table_start = starts_of(np.diff(state_start)[elimination.separator].prod(axis=1, where=in_separator))
    givers = np.argsort(elimination.heir, kind="stable")
    guide = Guide(
        state_start=as_index(state_start),
        node_state=as_index(node_state),
        node=as_index(node),
        feature=as_index(feature),
        parent=as_index(values_at(node_state, values_at(forest.parent, node, -1), -1)),
        weight=sums_by(node_state[node_state >= 0], weight[node_state >= 0], len(node)),
        rank=elimination.rank,
        width=elimination.width,
        separator=elimination.separator,
        giver_start=as_index(offsets(elimination.heir[givers], features)),
        givers=as_index(givers),
        table_start=table_start,
        table=np.zeros(table_start[-1]),
    )
    _fill_tables(guide, elimination.order, np.zeros(features, np.int32), np.zeros(np.diff(state_start).max()))
    return guide


def _tractable_links(forest: Forest, belief: Floats) -> tuple[Ints, Elimination]:
    """The followers that the guide keeps, and the order of elimination that they allow."""
    features = len(forest.node_start) - 1
    least, followers = np.full(features, PLAUSIBLE), np.flatnonzero(forest.parent >= 0)
    while True:
        ends = forest.feature[followers], forest.feature[forest.parent[followers]]
        kept: Flags = forest.parent < 0
        kept[followers] = belief[followers] > _limit(least[ends[0]], least[ends[1]])
        for _ in range(DEEPEST - 2):
            kept[followers] &= kept[forest.parent[followers]]
        pairs = np.unique(
            (np.minimum(*ends).astype(np.int64) * features + np.maximum(*ends))[kept[followers]]
        )
        followers = followers[kept[followers]]
        sizes = 1 + np.bincount(
            forest.feature[np.union1d(followers, forest.parent[followers])], None, features
        )
        elimination = eliminate(sizes, *np.divmod(pairs, features))
        if (elimination.rank >= 0).all():
            return followers, elimination
        least[elimination.rank < 0] *= STRICTER


def _limit(one: Floats, other: Floats) -> Floats:
    """Links within a tangle go first. Those that leave it mostly lead to isotope peaks, which add no loop."""
    return np.maximum(np.minimum(one, other), np.maximum(one, other) / STRICTER**3)


@flat_kernel
def _fill_tables(guide: Guide, order: Index, chosen: Index, weights: Floats) -> None:
    for feature in order:
        start, stop, largest = guide.table_start[feature], guide.table_start[feature + 1], 1e-300
        for entry in range(start, stop):
            left = entry - start
            for place in range(guide.width[feature] - 1, -1, -1):
                later = guide.separator[feature, place]
                size = guide.state_start[later + 1] - guide.state_start[later]
                chosen[later] = guide.state_start[later] + left % size
                left //= size
            guide.table[entry] = weigh_states(guide, chosen, feature, weights)
            largest = max(largest, guide.table[entry])
        for entry in range(start, stop):
            guide.table[entry] /= largest


@inner_kernel
def weigh_states(guide: Guide, chosen: Index, feature: int, weights: Floats) -> float:
    """The weight of each of the feature's states, and their sum, given those `chosen` for its separator."""
    start, stop, needed = guide.state_start[feature], guide.state_start[feature + 1], -1
    for place in range(guide.width[feature]):
        parent = guide.parent[chosen[guide.separator[feature, place]]]
        if start <= parent < stop:
            if needed >= 0 and needed != parent:
                return 0.0
            needed = parent
    total = 0.0
    for state in range(start, stop):
        weight, parent = guide.weight[state], guide.parent[state]
        if needed >= 0 and state != needed:
            weight = 0.0
        elif parent >= 0:
            above = guide.feature[parent]
            if guide.rank[above] > guide.rank[feature] and chosen[above] != parent:
                weight = 0.0
        if weight > 0.0:
            chosen[feature] = state
            for slot in range(guide.giver_start[feature], guide.giver_start[feature + 1]):
                giver, entry = guide.givers[slot], 0
                for place in range(guide.width[giver]):
                    later = guide.separator[giver, place]
                    first = guide.state_start[later]
                    entry = entry * (guide.state_start[later + 1] - first) + chosen[later] - first
                weight *= guide.table[guide.table_start[giver] + entry]
        weights[state - start] = weight
        total += weight
    return total
