"""Exact probabilities for the groups of features that are small, and tied to no others."""

import numpy as np

from mzbayes.arrays import Flags, Floats, Ints, components
from mzbayes.compiled import flat_kernel
from mzbayes.models.joint.sampler.forest import Forest, cell_contents
from mzbayes.models.joint.sampler.moves import State, all_unknown, count
from mzbayes.tables.candidates import owners

# Counting this many states takes about as long as the default chains would.
MOST_STATES = 4096


def enumerate_small(forest: Forest) -> tuple[Flags, Floats]:
    """Which features are solved, and the probabilities of their cells."""
    features, cells = len(forest.node_start) - 1, np.diff(forest.cell_start)
    follows, structure = forest.parent >= 0, forest.label_structure
    claimant = forest.feature[owners(forest.label_start)][structure >= 0]
    # A structure that no feature can be is never present, so it ties nothing together.
    claimed = np.bincount(structure[structure >= 0], minlength=len(forest.repeat_factor)) > 0
    source = owners(forest.link_start)
    live = claimed[source] & claimed[forest.link_target]
    one = np.concatenate([forest.feature[follows], claimant, features + source[live]])
    other = np.concatenate(
        [
            forest.feature[forest.parent[follows]],
            features + structure[structure >= 0],
            features + forest.link_target[live],
        ]
    )
    group = components(features + len(claimed), one, other)[:features]
    solved = np.bincount(group, np.log(cells))[group] <= np.log(MOST_STATES + 0.5)
    members = np.flatnonzero(solved)[np.argsort(group[solved], kind="stable")]
    starts = np.flatnonzero(np.diff(group[members], prepend=-1, append=-1))
    (node, label), weights = cell_contents(forest), np.zeros(forest.cell_start[-1])
    chosen = forest.cell_start[:-1].astype(np.int64)
    _count_states(forest, all_unknown(forest), node, label, starts, members, chosen, weights)
    totals = np.where(solved, np.add.reduceat(weights, forest.cell_start[:-1]), 1.0)
    return solved, weights / np.repeat(totals, cells)


@flat_kernel
def _count_states(
    forest: Forest,
    state: State,
    cell_node: Ints,
    cell_label: Ints,
    starts: Ints,
    members: Ints,
    chosen: Ints,
    weights: Floats,
) -> None:
    """`chosen` turns like an odometer through each group's cells."""
    for group in range(len(starts) - 1):
        first, last, turning = starts[group], starts[group + 1], True
        while turning:
            weight = 1.0
            for place in range(first, last):
                cell = chosen[members[place]]
                node, label = cell_node[cell], cell_label[cell]
                parent = forest.parent[node]
                if parent >= 0:
                    needed = forest.cell[parent] + cell - forest.cell[node]
                    weight *= forest.weight[node] * (chosen[forest.feature[parent]] == needed)
                else:
                    weight *= forest.label_weight[label] * state.presence[forest.label_structure[label]]
                    state.label[members[place]] = label
                    count(forest, state, node, 1)
            turning = False
            for place in range(first, last):
                feature = members[place]
                weights[chosen[feature]] += weight
                if forest.parent[cell_node[chosen[feature]]] < 0:
                    count(forest, state, cell_node[chosen[feature]], -1)
                if not turning:
                    turning = chosen[feature] + 1 < forest.cell_start[feature + 1]
                    chosen[feature] = chosen[feature] + 1 if turning else forest.cell_start[feature]
