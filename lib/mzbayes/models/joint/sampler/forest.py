"""Readings and links as the flat arrays that the kernels work on.

A node is one reading of one feature. Nodes form fixed trees, stored in preorder: a molecule's leading ion,
its other ion forms below it, and isotopologues below those. A tree names a feature at most once. Isomers
that would have the same tree share it, as the labels of its root.

Probabilities are added up in *cells*, one for each node under each label, which lie together by feature.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Index, Ints, as_index, expand_ranges, offsets, starts_of
from mzbayes.models.joint.sampler.presence import Presence
from mzbayes.models.joint.sampler.readings import Readings
from mzbayes.tables.candidates import combined_codes, is_named, is_unexplained


class Forest(NamedTuple):
    feature: Index
    parent: Index  # -1 for a root.
    root: Index
    end: Index  # One past the node's last descendant.
    weight: Floats  # 1 for a root, whose labels carry its weight.
    formula: Index  # -1 where there is none.
    ion: Index  # Ion form and isotopologue.
    cell: Index  # That of its root's first label.
    label_start: Index
    label_weight: Floats
    label_structure: Index  # What it makes present, or -1.
    label_compound: Index  # -1 where the database does not list it.
    node_start: Index  # Nodes by feature: plain unknown, the other roots, then the rest.
    nodes: Index
    needs_node: Index  # Beside `nodes`, to spare the cache: each one's parent, and that parent's feature.
    needs_feature: Index
    cell_start: Index  # By feature.
    link_start: Index  # Biochemical neighbours by structure.
    link_target: Index
    link_factor: Floats
    repeat_factor: Floats


def build_forest(priors: pd.DataFrame, presence: Presence, readings: Readings) -> tuple[Forest, Ints]:
    """The forest, and the reading that each cell stands for."""
    row = readings.row
    formula = np.where(priors["formula"] == "", -1, pd.factorize(priors["formula"])[0])[row]
    compound = np.where(is_named(priors), pd.factorize(priors["compound_id"])[0], -1)[row]
    ion = combined_codes(priors["adduct"], priors["isotope"])[row]

    leaders = np.flatnonzero(readings.parent < 0)
    tree = _alike_trees(readings, leaders, formula, ion)
    labels, label_counts = leaders[np.argsort(tree, kind="stable")], np.bincount(tree)
    first_label = starts_of(label_counts)[:-1]
    shared = labels[first_label]
    owner, reading = expand_ranges(shared, readings.end[shared])
    shift = np.arange(len(reading)) - reading
    feature, is_root = readings.feature[reading], readings.parent[reading] < 0
    parent = np.where(is_root, -1, readings.parent[reading] + shift)
    nodes = np.lexsort((~is_unexplained(priors)[row[reading]], ~is_root, feature))
    node_start = offsets(feature[nodes], int(feature.max()) + 1)

    cells = starts_of(label_counts[owner[nodes]])
    cell = np.empty_like(nodes)
    cell[nodes] = cells[:-1]
    slot, label = expand_ranges(first_label[owner[nodes]], (first_label + label_counts)[owner[nodes]])
    numbers = {
        "feature": feature,
        "parent": parent,
        "root": shared[owner] + shift,
        "end": readings.end[reading] + shift,
        "formula": formula[reading],
        "ion": ion[reading],
        "cell": cell,
        "label_start": starts_of(label_counts[owner] * is_root),
        "label_structure": presence.molecule[row[labels]],
        "label_compound": compound[labels],
        "node_start": node_start,
        "nodes": nodes,
        "needs_node": parent[nodes],
        "needs_feature": feature[parent[nodes]],
        "cell_start": cells[node_start],
        "link_start": presence.link_start,
        "link_target": presence.link_target,
    }
    forest = Forest(
        **{name: as_index(values) for name, values in numbers.items()},
        weight=np.where(is_root, 1.0, readings.weight[reading]),
        label_weight=readings.weight[labels],
        link_factor=presence.link_factor,
        repeat_factor=presence.repeat_factor,
    )
    return forest, labels[label] + (reading - shared[owner])[nodes][slot]


def cell_contents(forest: Forest) -> tuple[Ints, Ints]:
    """Each cell's node and label."""
    root = forest.root[forest.nodes]
    slot, label = expand_ranges(forest.label_start[root], forest.label_start[root + 1])
    return forest.nodes[slot].astype(np.int64), label


def _alike_trees(readings: Readings, leaders: Ints, formula: Ints, ion: Ints) -> Ints:
    """A number for each leader, shared by those whose trees differ in nothing but the leader's weight."""
    first = np.repeat(leaders, readings.end[leaders] - leaders)
    weight = np.where(readings.parent < 0, 1.0, readings.weight).view(np.int64)
    hashes = np.zeros(len(first), np.uint64)
    for part in (np.arange(len(first)) - first, readings.end - first, readings.feature, formula, ion, weight):
        hashes = pd.util.hash_array(hashes + part.view(np.uint64))
    return combined_codes(readings.feature[leaders], np.add.reduceat(hashes, leaders))
