"""Priors and links as the flat arrays that the moves work on."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, offsets, pairs_equal
from mzbayes.candidates import combined_codes, feature_starts, is_named, owners
from mzbayes.errors import InputError
from mzbayes.priors.joint.constants import MEMBER_EVIDENCE, REPEAT_FACTOR
from mzbayes.priors.table import total_evidence
from mzbayes.sampling.joint.moves import Forest

FAMILY_LINKS = ("adduct", "isotope")
# A leading ion, its counterpart in the other mode, an adduct of that, and its isotopologue.
DEEPEST = 4
LARGEST_LOG_WEIGHT = 40.0
# Products of weights must stay within floating point.
LARGEST_TREE_LOG_WEIGHT = 600.0
# A tree whose best weight is below this, against unknown, is left out.
NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class Model:
    """`row` is each node's candidate, and `structure` each candidate's structure, or -1."""

    forest: Forest
    row: Ints
    structure: Ints


def build_model(priors: pd.DataFrame, links: pd.DataFrame) -> Model:
    starts = feature_starts(priors)
    feature, plain = owners(starts), starts[1:] - 1
    named = is_named(priors)
    structure = pd.factorize(priors["structure"].where(named))[0]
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
    is_plain = np.isin(np.arange(len(priors)), plain)
    roots = np.flatnonzero((priors["leading"].to_numpy() > 0) | is_plain)

    row, parent, log_weight = _unfold(roots, (total - unknown)[roots], source, target, following)
    kept = _worth_keeping(feature[row], parent, log_weight, is_plain[row])
    order = _preorder(parent)
    order = order[kept[order]]
    place = np.full(len(row) + 1, -1)
    place[order] = np.arange(len(order))
    row, parent, log_weight = row[order], place[parent[order]], log_weight[order]

    is_root = parent < 0
    formula = pd.factorize(priors["formula"].where(priors["formula"] != ""))[0][row]
    compound = pd.factorize(priors["compound_id"].where(named))[0][row]
    nodes = np.lexsort((~(is_plain[row] & is_root), feature[row]))
    forest = Forest(
        feature[row],
        parent,
        _subtree_ends(parent),
        np.exp(log_weight),
        np.where(is_root, structure[row], -1),
        compound,
        formula,
        combined_codes(priors["adduct"], priors["isotope"])[row],
        offsets(feature[row][nodes], len(plain)),
        nodes,
        *_neighbours(priors, links, structure),
        *_rivals(feature[row], formula, is_root & (compound >= 0) & (log_weight > np.log(0.01))),
        REPEAT_FACTOR,
    )
    return Model(forest, row, structure)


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
    return (
        np.concatenate(rows),
        np.concatenate(parents),
        np.concatenate(weights).clip(-700, LARGEST_LOG_WEIGHT),
    )


def _ancestry(parent: Ints) -> list[Ints]:
    """Each node, its parent, its grandparent and so on; -1 beyond the root."""
    lineage = [np.arange(len(parent))]
    for _ in range(DEEPEST - 1):
        lineage.append(np.append(parent, -1)[lineage[-1]])
    return lineage


def _worth_keeping(feature: Ints, parent: Ints, log_weight: Floats, plain: np.ndarray) -> np.ndarray:
    """A tree keeps its likeliest reading of each feature, and only as many as its weight can hold."""
    lineage = _ancestry(parent)
    root = np.choose(sum(above >= 0 for above in lineage) - 1, lineage)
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
    return np.asarray(np.all([np.append(kept, True)[above] for above in lineage], axis=0))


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


def _neighbours(priors: pd.DataFrame, links: pd.DataFrame, structure: Ints) -> tuple[Ints, Ints, Floats]:
    """Links between structures, in both directions. Of several between their stereoisomers, the strongest."""
    reactions = links[links["kind"] == "reaction"]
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


def _rivals(feature: Ints, formula: Ints, plausible: np.ndarray) -> tuple[Ints, Ints]:
    """Groups of two or more features that could be the same listed formula."""
    stride = feature.max() + 1
    chosen = plausible & (formula >= 0)
    group, member = np.divmod(np.unique(formula[chosen] * stride + feature[chosen]), stride)
    shared = np.bincount(group)[group] > 1
    groups, group = np.unique(group[shared], return_inverse=True)
    return offsets(group, len(groups)), member[shared]
