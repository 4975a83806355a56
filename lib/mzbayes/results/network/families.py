"""The adducts, fragments and isotopologues that belong to one compound."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Ints, components
from mzbayes.results.network.model import ADDUCT, ISOTOPE

# A feature joins a family when it is more likely than not to derive from one of its members.
MEMBERSHIP = 0.5


def ion_edges(ranked: pd.DataFrame, ids: pd.Index) -> pd.DataFrame:
    """From parent to derived feature, with the summed probability of the candidates that say so."""
    derived = ranked[ranked["parent_id"] != ""]
    rows = pd.DataFrame(
        {
            "source": ids.get_indexer(pd.Index(derived["parent_id"])),
            "target": derived["feature"],
            "interaction": np.where(derived["isotope"] != "", ISOTOPE, ADDUCT),
            "probability": derived["probability"],
            "ion": (derived["adduct"] + " " + derived["isotope"]).str.strip(),
        }
    )
    rows = rows[(rows["source"] >= 0) & (rows["source"] != rows["target"])]
    edges = rows.groupby(["source", "target"], as_index=False).agg(
        interaction=("interaction", "first"), probability=("probability", "sum"), ion=("ion", "first")
    )
    # Two features may each name the other as parent: the likelier claim stands.
    edges = edges.sort_values("probability", ascending=False, kind="stable")
    return edges[~pair_keys(edges, len(ids)).duplicated()].sort_index()


def pair_keys(edges: pd.DataFrame, count: int) -> pd.Index:
    """One number for each pair of features, whichever comes first."""
    ends = edges[["source", "target"]].to_numpy(np.int64)
    keys: Ints = ends.min(axis=1) * count + ends.max(axis=1)
    return pd.Index(keys)


def family_heads(nodes: pd.DataFrame, edges: pd.DataFrame) -> Ints:
    """For each feature, the one that stands for its family: monoisotopic, not derived, most intense."""
    firm = edges[edges["probability"] > MEMBERSHIP]
    sources, targets = firm["source"].to_numpy(np.int64), firm["target"].to_numpy(np.int64)
    family = components(len(nodes), sources, targets)
    derived = np.isin(np.arange(len(nodes)), targets)
    order = np.lexsort((-nodes["intensity"].fillna(0), nodes["isotope"] != "", derived, family))
    heads: Ints = order[np.unique(family[order], return_index=True)[1]][family]
    return heads


def to_heads(edges: pd.DataFrame, heads: Ints, strength: "pd.Series[float]") -> pd.DataFrame:
    """The edges moved to the families' heads. Of those that then coincide, the strongest stays."""
    moved = edges.assign(source=heads[edges["source"]], target=heads[edges["target"]])
    moved = moved.iloc[np.argsort(-strength.to_numpy(), kind="stable")]
    return moved[
        (moved["source"] != moved["target"]) & ~pair_keys(moved, len(heads)).duplicated()
    ].sort_index()
