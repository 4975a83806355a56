"""Which features stand behind a candidate's links."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Ints, expand_ranges, pairs_equal, texts_at
from mzbayes.database.lists import join_lists
from mzbayes.models.shared.gibbs.link_graph import KINDS, LinkGraph
from mzbayes.tables.candidates import owners

# A candidate is named as a supporter, or given any, if it has this share of its feature's best probability.
CONTENDER = 0.5
MOST_PER_KIND = 5


def supporters(posterior: pd.DataFrame, graph: LinkGraph) -> dict[str, "pd.Series[str]"]:
    """`supported_by`, isotopes and adducts first, and `parent_id`."""
    starts, probability = graph.starts.astype(np.int64), posterior["probability"].to_numpy()
    feature = owners(starts)
    contender = probability >= CONTENDER * np.maximum.reduceat(probability, starts[:-1])[feature]
    isotope, adduct, biochemical = (
        _linked(graph, KINDS.index(kind), contender, feature, probability)
        for kind in ("isotope", "adduct", "biochemistry")
    )
    ids, index = posterior["feature_id"], pd.RangeIndex(len(posterior))
    rows, others = np.concatenate([isotope, adduct, biochemical], axis=1)
    supported_by = join_lists(ids.iloc[others].set_axis(rows), index)

    light, main = (posterior["isotope"] == "").to_numpy(), posterior["main_ion"].to_numpy() == 1
    parent = np.full(len(posterior), -1)
    for (rows, others), is_parent in ((adduct, main), (isotope, light)):
        kept = is_parent[others] & ~is_parent[rows]
        children, first = np.unique(rows[kept], return_index=True)
        parent[children] = others[kept][first]
    return {"supported_by": supported_by, "parent_id": texts_at(ids, parent)}


def _linked(graph: LinkGraph, kind: int, contender: Flags, feature: Ints, probability: np.ndarray) -> Ints:
    """Pairs of contenders that are linked: for each, its most probable few."""
    rows = np.flatnonzero(contender & (graph.counters[:, kind] > 0))
    counter = graph.counters[rows, kind].astype(np.int64)
    counters = np.unique(counter)
    link_starts = graph.link_starts.astype(np.int64)
    source, link = expand_ranges(link_starts[counters], link_starts[counters + 1])
    # Hubs have thousands of neighbours, so the list is cut short by counter before it is given to rows.
    best = _most_probable(counter, probability[rows])
    pair, other = pairs_equal(graph.link_targets[link].astype(np.int64), counter[best])
    source, others = counters[source[pair]], rows[best][other]
    kept = _most_probable(source, probability[others])
    own, position = pairs_equal(counter, source[kept])
    pairs = np.stack([rows[own], others[kept][position]])
    return pairs[:, feature[pairs[0]] != feature[pairs[1]]]


def _most_probable(keys: Ints, probability: np.ndarray) -> Ints:
    order = np.lexsort((-probability, keys))
    return order[np.arange(len(order)) - np.searchsorted(keys[order], keys[order]) < MOST_PER_KIND]
