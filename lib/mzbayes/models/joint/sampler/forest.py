"""Readings and links as the flat arrays that the moves work on."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, expand_ranges, offsets
from mzbayes.models.joint.columns import molecules_of
from mzbayes.models.joint.sampler.moves import Forest
from mzbayes.models.joint.sampler.readings import Readings
from mzbayes.tables.candidates import combined_codes, is_named, is_unexplained
from mzbayes.tables.links import BIOCHEMICAL

# Swaps are tried between leaders with at least this weight against unknown. It affects only mixing.
PLAUSIBLE = 0.01


def build_forest(priors: pd.DataFrame, links: pd.DataFrame, readings: Readings) -> Forest:
    row, structure = readings.row, molecules_of(priors)
    formula = pd.factorize(priors["formula"].where(priors["formula"] != ""))[0][row]
    compound = pd.factorize(priors["compound_id"].where(is_named(priors)))[0][row]
    ion = combined_codes(priors["adduct"], priors["isotope"])[row]
    plain = is_unexplained(priors)[row]

    leaders = np.flatnonzero(readings.parent < 0)
    tree = _alike_trees(readings, leaders, formula, ion)
    labels = leaders[np.argsort(tree, kind="stable")]
    shared = leaders[np.unique(tree, return_index=True)[1]]
    owner, reading = expand_ranges(shared, readings.end[shared])
    shift = np.arange(len(reading)) - reading
    root, feature = shared[owner] + shift, readings.feature[reading]
    is_root = readings.parent[reading] < 0
    label_counts = np.where(is_root, np.bincount(tree)[owner], 0)
    nodes = np.lexsort((~plain[reading], ~is_root, feature))
    listed = leaders[
        (compound[leaders] >= 0) & (formula[leaders] >= 0) & (readings.weight[leaders] > PLAUSIBLE)
    ]
    link_start, link_target, link_factor = _neighbours(priors, links, structure)
    rival_start, rivals = _rivals(readings.feature[listed], formula[listed])
    return Forest(
        feature=feature,
        parent=np.where(is_root, -1, readings.parent[reading] + shift),
        root=root,
        end=readings.end[reading] + shift,
        weight=np.where(is_root, 1.0, readings.weight[reading]),
        formula=formula[reading],
        ion=ion[reading],
        heavy=(priors["isotope"] != "").to_numpy()[row[reading]],
        label_start=np.append(0, np.cumsum(label_counts)),
        label_weight=readings.weight[labels],
        label_structure=structure[row[labels]],
        label_compound=compound[labels],
        label_place=labels,
        node_start=offsets(feature[nodes], int(feature.max()) + 1),
        nodes=nodes,
        link_start=link_start,
        link_target=link_target,
        link_factor=link_factor,
        rival_start=rival_start,
        rivals=rivals,
        repeat_factor=_repeats(priors, structure),
    )


def _alike_trees(readings: Readings, leaders: Ints, formula: Ints, ion: Ints) -> Ints:
    """A number for each leader, shared by those whose trees differ in nothing but the leader's weight."""
    tree, reading = expand_ranges(leaders, readings.end[leaders])
    first = leaders[tree]
    parts = {
        "place": reading - first,
        "size": readings.end - reading,
        "feature": readings.feature,
        "formula": formula,
        "ion": ion,
        "weight": np.where(reading == first, 1.0, readings.weight),
    }
    hashes = pd.util.hash_pandas_object(pd.DataFrame(parts, copy=False), index=False).to_numpy()
    return combined_codes(readings.feature[leaders], np.add.reduceat(hashes, leaders))


def _neighbours(priors: pd.DataFrame, links: pd.DataFrame, structure: Ints) -> tuple[Ints, Ints, Floats]:
    """Links between structures, in both directions. Of several between their stereoisomers, the strongest."""
    reactions = links[links["kind"].isin(BIOCHEMICAL)]
    codes, ids = pd.factorize(priors["compound_id"])
    of_compound = np.full(len(ids) + 1, -1)
    of_compound[codes] = structure
    one, other = (
        of_compound[ids.get_indexer(pd.Index(reactions[end]))] for end in ("source_id", "target_id")
    )
    both = pd.DataFrame(
        {
            "one": np.append(one, other),
            "other": np.append(other, one),
            "factor": np.tile(reactions["weight"], 2),
        }
    )
    both = both[(both["one"] >= 0) & (both["other"] >= 0) & (both["one"] != both["other"])]
    both = both.groupby(["one", "other"], as_index=False).max()
    return (
        offsets(both["one"].to_numpy(), int(structure.max()) + 1),
        both["other"].to_numpy(np.int64, copy=True),
        both["factor"].to_numpy(float, copy=True),
    )


def _repeats(priors: pd.DataFrame, molecule: Ints) -> Floats:
    """Of a structure's entries, the commonest has the least factor, and stands for all."""
    return (
        priors["repeat_factor"][molecule >= 0]
        .groupby(molecule[molecule >= 0])
        .min()
        .to_numpy(float, copy=True)
    )


def _rivals(feature: Ints, formula: Ints) -> tuple[Ints, Ints]:
    """Groups of two or more features that could be the same listed formula."""
    stride = feature.max(initial=0) + 1
    group, member = np.divmod(np.unique(formula * stride + feature), stride)
    shared = np.bincount(group)[group] > 1
    groups, group = np.unique(group[shared], return_inverse=True)
    return offsets(group, len(groups)), member[shared]
