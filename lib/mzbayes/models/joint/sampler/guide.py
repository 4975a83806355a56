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
# In a tangle, that limit is raised to the first number, and then by the second, until it can be summed over.
# Smaller steps give up fewer links, and take more rounds.
TANGLED, STRICTER = 0.01, 1.4


class Guide(NamedTuple):
    """A feature's first state is to stand alone, as any root that has no plausible follower."""

    state_start: Index  # By feature.
    node_state: Index  # -1 for a follower that is left out.
    node: Index  # The rest is by state. -1 for standing alone.
    feature: Index
    parent: Index
    weight: Floats
    width: Index  # By feature, as in `Elimination`.
    separator: Index
    case_start: Ints  # By feature. A case is one setting of the states of its separator.
    option_start: Ints  # By case: the states that the feature may then have,
    option: Index
    reach: Floats  # and their probabilities, summed so far.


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
    cases = np.diff(state_start)[elimination.separator].prod(axis=1, where=in_separator)
    case_start, terms = starts_of(cases[elimination.order]), int(cases @ np.diff(state_start))
    guide = Guide(
        state_start=as_index(state_start),
        node_state=as_index(node_state),
        node=as_index(node),
        feature=as_index(feature),
        parent=as_index(values_at(node_state, values_at(forest.parent, node, -1), -1)),
        weight=sums_by(node_state[node_state >= 0], weight[node_state >= 0], len(node)),
        width=elimination.width,
        separator=elimination.separator,
        case_start=case_start[elimination.rank],
        option_start=np.zeros(case_start[-1] + 1, np.int64),
        # Most of this room is never touched, and so takes no memory.
        option=np.empty(terms, np.int32),
        reach=np.empty(terms),
    )
    givers = np.argsort(elimination.heir, kind="stable")
    giver_start, chosen = offsets(elimination.heir[givers], features), np.zeros(features, np.int32)
    _sum_out(guide, elimination, cases, giver_start, givers, chosen, np.zeros(case_start[-1]))
    return guide


def _tractable_links(forest: Forest, belief: Floats) -> tuple[Ints, Elimination]:
    """The followers that the guide keeps, and the order of elimination that they allow."""
    features = len(forest.node_start) - 1
    least, followers = np.full(features, PLAUSIBLE), np.flatnonzero(forest.parent >= 0)
    while True:
        ends = forest.feature[followers], forest.feature[forest.parent[followers]]
        kept: Flags = forest.parent < 0
        kept[followers] = belief[followers] > np.maximum(least[ends[0]], least[ends[1]])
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
        tangle = elimination.rank < 0
        least[tangle] = np.maximum(least[tangle] * STRICTER, TANGLED)


@flat_kernel
def _sum_out(
    guide: Guide,
    elimination: Elimination,
    cases: Ints,
    giver_start: Ints,
    givers: Ints,
    chosen: Index,
    sums: Floats,
) -> None:
    """`givers` are the features whose heir each is. `sums` gets each case's total weight."""
    options = 0
    for feature in elimination.order:
        first, last, largest = guide.case_start[feature], guide.case_start[feature] + cases[feature], 1e-300
        for case in range(first, last):
            left = case - first
            for place in range(guide.width[feature] - 1, -1, -1):
                later = guide.separator[feature, place]
                size = guide.state_start[later + 1] - guide.state_start[later]
                chosen[later] = guide.state_start[later] + left % size
                left //= size
            for state in range(guide.state_start[feature], guide.state_start[feature + 1]):
                if not _allowed(guide, elimination.rank, chosen, state):
                    continue
                chosen[feature], weight = state, guide.weight[state]
                for slot in range(giver_start[feature], giver_start[feature + 1]):
                    weight *= sums[case_of(guide, chosen, givers[slot])]
                if weight > 0.0:
                    sums[case] += weight
                    guide.option[options], guide.reach[options] = state, sums[case]
                    options += 1
            for option in range(guide.option_start[case], options):
                guide.reach[option] /= sums[case]
            # Only weights beyond floating point can lead to an impossible case. A draw must end even then.
            if options == guide.option_start[case]:
                guide.option[options], guide.reach[options] = guide.state_start[feature], 1.0
                options += 1
            guide.option_start[case + 1] = options
            largest = max(largest, sums[case])
        for case in range(first, last):
            sums[case] /= largest


@inner_kernel
def _allowed(guide: Guide, rank: Index, chosen: Index, state: int) -> bool:
    """Whether the state agrees with those `chosen` for its feature's separator."""
    feature, parent = guide.feature[state], guide.parent[state]
    if (
        parent >= 0
        and rank[guide.feature[parent]] > rank[feature]
        and chosen[guide.feature[parent]] != parent
    ):
        return False
    for place in range(guide.width[feature]):
        needed = guide.parent[chosen[guide.separator[feature, place]]]
        if needed >= 0 and needed != state and guide.feature[needed] == feature:
            return False
    return True


@inner_kernel
def case_of(guide: Guide, chosen: Index, feature: int) -> int:
    case = 0
    for place in range(guide.width[feature]):
        later = guide.separator[feature, place]
        first = guide.state_start[later]
        case = case * (guide.state_start[later + 1] - first) + chosen[later] - first
    return int(guide.case_start[feature] + case)
