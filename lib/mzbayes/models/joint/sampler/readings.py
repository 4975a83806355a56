"""Every way that a candidate can be read: as a leader, or at the end of a path of links from one."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints, pairs_equal, sums_by
from mzbayes.errors import InputError
from mzbayes.models.joint.columns import MEMBER_EVIDENCE, may_lead
from mzbayes.models.joint.sampler.presence import Presence
from mzbayes.models.joint.sampler.pruning import upper_bounds
from mzbayes.models.joint.sampler.trees import Trees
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
# A reading is left out if its probability is proven to be below this, a tenth of what the rankings list.
NEGLIGIBLE = 1e-4


@dataclass(frozen=True)
class Readings:
    """Trees in preorder, one for each leading candidate. Weights are against the feature's plain unknown.

    `lost` is, by feature, the most probability that the readings which were left out can have had.
    """

    row: Ints
    feature: Ints
    parent: Ints
    end: Ints
    weight: Floats
    lost: Floats


def unfold_readings(
    priors: pd.DataFrame, links: pd.DataFrame, presence: Presence, negligible: float = NEGLIGIBLE
) -> Readings:
    of_row, unexplained = owners(feature_starts(priors)), is_unexplained(priors)
    row, trees, log_weight = _unfold(priors, links, np.flatnonzero(unexplained)[of_row])
    feature, plain = of_row[row], unexplained[row] & (trees.parent < 0)
    log_weight = _within_range(feature, trees, log_weight, plain)
    kept = _possible(feature, trees, log_weight)
    least, most = (limit[row] for limit in presence.log_gain_limits())
    bounds = upper_bounds(trees, feature, np.where(kept, log_weight, -np.inf), least, most)
    kept &= plain | (bounds >= negligible)
    order, parent, end = trees.in_preorder(kept)
    lost = sums_by(feature, bounds * ~kept)
    return Readings(row[order], feature[order], parent, end, np.exp(log_weight[order]), lost)


def _unfold(priors: pd.DataFrame, links: pd.DataFrame, unknown: Ints) -> tuple[Ints, Trees, Floats]:
    """The row and log weight of each path from a leader along the links. `unknown` is each row's own."""
    total = total_evidence(priors)
    member = total_evidence(priors[[name for name in MEMBER_EVIDENCE if name in priors]])
    family = links.loc[links["kind"].isin(FAMILY_LINKS), ["source", "target", "weight"]]
    source, target = family["source"].to_numpy(), family["target"].to_numpy()
    if len(family) and (
        min(source.min(), target.min()) < 0 or max(source.max(), target.max()) >= len(priors)
    ):
        raise InputError("The links name candidates that the priors lack; make both from the same `match`.")
    following = np.log(family["weight"].to_numpy()) + member[target] - total[unknown[target]]
    roots = np.flatnonzero(may_lead(priors))
    rows, parents, weights = [roots], [np.full(len(roots), -1)], [total[roots] - total[unknown[roots]]]
    for _ in range(DEEPEST - 1):
        node, link = pairs_equal(rows[-1], source)
        parents.append(node + sum(map(len, rows[:-1])))
        rows.append(target[link])
        weights.append(following[link])
    return np.concatenate(rows), Trees.of_levels(parents), np.concatenate(weights)


def _within_range(feature: Ints, trees: Trees, log_weight: Floats, plain: Flags) -> Floats:
    """Where an identity outweighs unknown beyond floating point, all the feature's other readings are
    lowered together, which keeps their ratios. The same goes for the followers of that unknown."""
    root, certain = trees.root, log_weight > CERTAIN_LOG_WEIGHTS[1]
    best, members = np.zeros(feature.max() + 1), np.ones(feature.max() + 1)
    np.maximum.at(best, feature[certain], log_weight[certain])
    np.maximum.at(members, feature[certain], np.bincount(root[certain])[root[certain]])
    excess = np.maximum(best - np.clip(CERTAIN_MEMBERS_LOG_WEIGHT / members, *CERTAIN_LOG_WEIGHTS), 0)
    lowered = log_weight - excess[feature] - excess[feature[root]] * plain[root]
    return np.where(plain, 0.0, lowered.clip(min=SMALLEST_LOG_WEIGHT))


def _possible(feature: Ints, trees: Trees, log_weight: Floats) -> Flags:
    """A tree keeps its likeliest reading of each feature, and only as many as its weight can hold."""
    # A reading is no likelier than the weakest link on the way to it.
    strength = trees.down(np.minimum, np.where(trees.parent < 0, np.inf, log_weight))
    followers = np.flatnonzero(trees.parent >= 0)
    order = followers[np.lexsort((-strength[followers], trees.root[followers]))]
    root = trees.root[order]
    once = ~pd.Index(root * (feature.max() + 1) + feature[order]).duplicated()
    once &= feature[order] != feature[root]
    gains = pd.Series(np.logaddexp(0, log_weight[order]) * once).groupby(root).cumsum().to_numpy()
    kept = np.ones(len(feature), bool)
    kept[order] = once & (gains < LARGEST_TREE_LOG_WEIGHT)
    return trees.down(np.logical_and, kept)
