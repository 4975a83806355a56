"""The joint model's links: each follower to its parent, and substrates to their products."""

import numpy as np
import pandas as pd

from mzbayes.connectivity.table import as_links, candidate_links
from mzbayes.database.model import Database
from mzbayes.database.pairs import reaction_pairs
from mzbayes.runlog import RunLog
from mzbayes.settings.connect import ConnectSettings

# The log factor for a main pair of compounds that have no other partner.
COUPLING = 2.0
WEAKEST_COUPLING = 0.02


def find_links(
    candidates: pd.DataFrame,
    features: pd.DataFrame,
    database: Database,
    settings: ConnectSettings,
    log: RunLog,
) -> list[pd.DataFrame]:
    parent, weight = candidates["parent"].to_numpy(), candidates["link_weight"].to_numpy()
    heavy = (candidates["isotope"] != "").to_numpy()
    wanted = {"adduct": ~heavy & (settings.adduct_links != "none"), "isotope": heavy & settings.isotope_links}
    links = []
    for kind, chosen in wanted.items():
        rows = np.flatnonzero(chosen & (parent >= 0))
        links.append(candidate_links(kind, parent[rows], rows, weight[rows]))
    if settings.biochemical_links != "none":
        links.append(_reaction_links(candidates, database))
    return links


def _reaction_links(candidates: pd.DataFrame, database: Database) -> pd.DataFrame:
    """A link's weight is the factor for both being present. A hub shares its weight among its partners."""
    pairs = reaction_pairs(database)
    ends = pd.concat([pairs["source_id"], pairs["target_id"]], ignore_index=True)
    strength = pairs["weight"].to_numpy()
    compound, ids = pd.factorize(ends)
    degrees = np.maximum(np.bincount(compound, np.tile(strength, 2)), 1.0)[compound].reshape(2, -1)
    coupling = COUPLING * strength / np.sqrt(degrees.prod(axis=0))
    matched = (
        (pd.Index(candidates["compound_id"].unique()).get_indexer(ids) >= 0)[compound]
        .reshape(2, -1)
        .all(axis=0)
    )
    links = pairs.assign(weight=np.exp(coupling), detail=pairs["reactions"])
    return as_links("reaction", links[matched & (coupling >= WEAKEST_COUPLING)])
