"""Every way that a candidate can be read: as a leader, or at the end of a path of links from one."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints, pairs_equal, values_at
from mzbayes.errors import InputError
from mzbayes.models.joint.columns import MEMBER_EVIDENCE, may_lead
from mzbayes.tables.candidates import feature_starts, is_unexplained, owners
from mzbayes.tables.priors import total_evidence

FAMILY_LINKS = ("adduct", "isotope")
# A leading ion, its counterpart in the other mode, an adduct of that, and its isotopologue.
DEEPEST = 4
# Products of weights must stay within floating point, whose largest number is e^709.
LARGEST_TREE_LOG_WEIGHT = 600.0
SMALLEST_LOG_WEIGHT = -700.0
# Against unknown, a weight is as good as certain at e^40, and nearly so at e^15. The certain members of a
# family share two thirds of what its tree can hold.
CERTAIN_LOG_WEIGHTS = (15.0, 40.0)
CERTAIN_MEMBERS_LOG_WEIGHT = 400.0
# A tree whose best weight is below this, against unknown, is left out.
NEGLIGIBLE = 1e-6


@dataclass(frozen=True)
class Readings:
    """Trees in preorder, one for each leading candidate. Weights are against the feature's plain unknown."""

    row: Ints
    feature: Ints
    parent: Ints
    end: Ints
    weight: Floats


def unfold_readings(priors: pd.DataFrame, links: pd.DataFrame) -> Readings:
    starts = feature_starts(priors)
    feature, plain = owners(starts), is_unexplained(priors)
    total = total_evidence(priors)
    member = total_evidence(priors[[name for name in MEMBER_EVIDENCE if name in priors]])
    unknown = total[plain][feature]
    family = links[links["kind"].isin(FAMILY_LINKS)]
    source, target = family["source"].to_numpy(), family["target"].to_numpy()
    if len(family) and (
        min(source.min(), target.min()) < 0 or max(source.max(), target.max()) >= len(priors)
    ):
        raise InputError("The links name candidates that the priors lack; make both from the same `match`.")
    following = np.log(family["weight"].to_numpy()) + (member - unknown)[target]
    roots = np.flatnonzero(may_lead(priors))

    row, parent, log_weight = _unfold(roots, (total - unknown)[roots], source, target, following)
    log_weight = _within_range(feature[row], parent, log_weight, plain[row])
    kept = _worth_keeping(feature[row], parent, log_weight, plain[row])
    order = _preorder(parent)
    order = order[kept[order]]
    place = np.full(len(row) + 1, -1)
    place[order] = np.arange(len(order))
    row, parent = row[order], place[parent[order]]
    return Readings(row, feature[row], parent, _subtree_ends(parent), np.exp(log_weight[order]))


def _unfold(
    roots: Ints, root_weights: Floats, source: Ints, target: Ints, following: Floats
) -> tuple[Ints, Ints, Floats]:
    """One node for every path from a root along the links, level by level."""
    rows, parents, weights = [roots], [np.full(len(roots), -1)], [root_weights]
    for _ in range(DEEPEST - 1):
        node, link = pairs_equal(rows[-1], source)
        parents.append(node + sum(map(len, rows[:-1])))
        rows.append(target[link])
        weights.append(following[link])
    return np.concatenate(rows), np.concatenate(parents), np.concatenate(weights)


def _within_range(feature: Ints, parent: Ints, log_weight: Floats, plain: Flags) -> Floats:
    """Where an identity outweighs unknown beyond floating point, all the feature's other readings are
    lowered together, which keeps their ratios. The same goes for the followers of that unknown."""
    root, certain = _roots(_ancestry(parent)), log_weight > CERTAIN_LOG_WEIGHTS[1]
    best, members = np.zeros(feature.max() + 1), np.ones(feature.max() + 1)
    np.maximum.at(best, feature[certain], log_weight[certain])
    np.maximum.at(members, feature[certain], np.bincount(root[certain])[root[certain]])
    excess = np.maximum(best - np.clip(CERTAIN_MEMBERS_LOG_WEIGHT / members, *CERTAIN_LOG_WEIGHTS), 0)
    lowered = log_weight - excess[feature] - excess[feature[root]] * plain[root]
    return np.where(plain & (parent < 0), 0.0, lowered.clip(min=SMALLEST_LOG_WEIGHT))


def _roots(lineage: list[Ints]) -> Ints:
    return np.asarray(np.choose(sum(above >= 0 for above in lineage) - 1, lineage))


def _ancestry(parent: Ints) -> list[Ints]:
    """Each node, its parent, its grandparent and so on; -1 beyond the root."""
    lineage = [np.arange(len(parent))]
    for _ in range(DEEPEST - 1):
        lineage.append(values_at(parent, lineage[-1], -1))
    return lineage


def _worth_keeping(feature: Ints, parent: Ints, log_weight: Floats, plain: Flags) -> Flags:
    """A tree keeps its likeliest reading of each feature, and only as many as its weight can hold."""
    lineage = _ancestry(parent)
    root = _roots(lineage)
    # A reading is no likelier than the weakest link on the way to it.
    links = np.append(np.where(parent < 0, np.inf, log_weight), np.inf)
    strength = np.min([links[above] for above in lineage], axis=0)
    order = np.lexsort((-strength, root))
    kept = np.zeros(len(parent), bool)
    kept[order] = ~pd.Index(root[order] * (feature.max() + 1) + feature[order]).duplicated()
    gains = pd.Series(np.where(kept & (parent >= 0), np.logaddexp(0, log_weight), 0.0)[order]).groupby(
        root[order]
    )
    kept[order] &= gains.cumsum().to_numpy() < LARGEST_TREE_LOG_WEIGHT
    kept[order] &= gains.transform("sum").to_numpy() + log_weight[root[order]] > np.log(NEGLIGIBLE)
    kept |= plain & (parent < 0)
    return np.asarray(np.all([values_at(kept, above, True) for above in lineage], axis=0))


def _preorder(parent: Ints) -> Ints:
    lineage = np.array(_ancestry(parent))
    depth = (lineage >= 0).sum(axis=0) - 1
    # Row k is the ancestor at depth k, or -1, which sorts a node before its descendants.
    steps = depth - np.arange(DEEPEST)[:, None]
    paths = np.where(steps >= 0, np.take_along_axis(lineage, steps.clip(0), axis=0), -1)
    return np.lexsort(paths[::-1])


def _subtree_ends(parent: Ints) -> Ints:
    sizes = sum(np.bincount(above[above >= 0], minlength=len(parent)) for above in _ancestry(parent))
    return np.arange(len(parent)) + sizes
