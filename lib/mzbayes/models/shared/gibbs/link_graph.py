"""The published models' problem as flat arrays.

Links are counted in counters. Each candidate reads three: adduct, isotope and biochemical. A chosen
candidate adds 1 to the counters that it is linked to. The main ions of a compound share their biochemical
counter, so that a reaction is stored once however many features match it. Counter 0 stays empty.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mzbayes.arrays import Flags, Floats, Ints, offsets, pairs_equal
from mzbayes.errors import InputError
from mzbayes.tables.candidates import feature_starts, owners
from mzbayes.tables.links import BIOCHEMICAL

KINDS = ("adduct", "isotope", "biochemistry")

# Unsigned, so that compiled code does not test for negative indices.
Indices = NDArray[np.uint32]


class LinkGraph(NamedTuple):
    prior: Floats
    starts: Indices
    # Features that have a choice and a link; the others keep their prior, and are never updated.
    active: Indices
    counters: Indices
    # For each counter that a chosen candidate reads, the counters that the candidate adds to.
    link_starts: Indices
    link_targets: Indices
    # For each candidate, the counters of its own feature that it adds to, such as an isomerase's product.
    rival_starts: Indices
    rival_targets: Indices


def link_graph(priors: pd.DataFrame, links: pd.DataFrame) -> LinkGraph:
    starts, prior = feature_starts(priors), np.array(priors["prior"], float)
    if not np.allclose(np.add.reduceat(prior, starts[:-1]), 1) or (prior < 0).any():
        raise InputError("The priors of a feature do not sum to 1; give the output of `mzbayes priors`.")
    feature = owners(starts)
    counters = np.zeros((len(priors), len(KINDS)), np.int64)
    edges, size = [], 1
    for column, kind in enumerate(KINDS):
        nodes, pairs = _compound_graph(priors, links) if kind == KINDS[2] else _ion_graph(priors, links, kind)
        linked, numbered = np.unique(pairs, return_inverse=True)
        counter = np.zeros(len(priors) + 1, np.int64)
        counter[linked] = size + np.arange(len(linked))
        counters[:, column] = counter[nodes]
        edges.append(size + numbered.reshape(2, -1))
        size += len(linked)
    one, other = np.concatenate(edges, axis=1)
    keys = np.unique(np.concatenate([one * size + other, other * size + one]))
    source, target = np.divmod(keys, size)
    choices = np.bincount(feature, prior > 0)
    active = np.flatnonzero((choices > 1) & (np.bincount(feature, counters.any(axis=1)) > 0))
    rival, rival_target = _rivals(counters[:, 2], feature, keys, size)
    arrays = (
        starts,
        active,
        counters,
        offsets(source, size),
        target,
        offsets(rival, len(prior)),
        rival_target,
    )
    return LinkGraph(prior, *(array.astype(np.uint32) for array in arrays))


def idle_candidates(graph: LinkGraph) -> Flags:
    idle = np.ones(len(graph.starts) - 1, bool)
    idle[graph.active] = False
    return np.repeat(idle, np.diff(graph.starts))


def _ion_graph(priors: pd.DataFrame, links: pd.DataFrame, kind: str) -> tuple[Ints, Ints]:
    pairs = links.loc[links["kind"] == kind, ["source", "target"]].to_numpy(np.int64).T
    ids = priors["compound_id"].array
    if pairs.size and (pairs.min() < 0 or pairs.max() >= len(ids) or (ids[pairs[0]] != ids[pairs[1]]).any()):
        raise _other_problem()
    return np.arange(len(priors)), pairs


def _compound_graph(priors: pd.DataFrame, links: pd.DataFrame) -> tuple[Ints, Ints]:
    compound, ids = pd.factorize(priors["compound_id"])
    own = links[links["kind"].isin(BIOCHEMICAL)]
    pairs = np.stack([ids.get_indexer(pd.Index(own[name])) for name in ("source_id", "target_id")])
    if (pairs < 0).any():
        raise _other_problem()
    return np.where(priors["main_ion"] == 1, compound, -1), pairs


def _rivals(counter: Ints, feature: Ints, link_keys: Ints, size: int) -> tuple[Ints, Ints]:
    rows = np.flatnonzero(counter)
    one, other = (rows[side] for side in pairs_equal(feature[rows], feature[rows]))
    linked = np.isin(counter[one] * size + counter[other], link_keys)
    return one[linked], counter[other[linked]]


def _other_problem() -> InputError:
    return InputError(
        "The links are not those of these priors; run `mzbayes connect` and `mzbayes priors` "
        "on the same candidates."
    )
