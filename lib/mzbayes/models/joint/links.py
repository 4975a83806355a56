"""The joint model's links: each follower to its parent, and substrates to their products."""

import numpy as np
import pandas as pd

from mzbayes.database.model import Database
from mzbayes.database.pairs import reaction_pairs
from mzbayes.models.joint.columns import FROM_MATCH, require
from mzbayes.models.joint.parameter_files import warn_if_other
from mzbayes.models.joint.parameters import Links, Parameters
from mzbayes.runlog import RunLog
from mzbayes.settings.connect import ConnectSettings
from mzbayes.tables.links import as_links, candidate_links


def find_links(
    candidates: pd.DataFrame,
    features: pd.DataFrame,
    database: Database,
    settings: ConnectSettings,
    log: RunLog,
    parameters: Parameters,
) -> list[pd.DataFrame]:
    require(candidates, *FROM_MATCH)
    warn_if_other(candidates, parameters, log)
    parent, weight = candidates["parent"].to_numpy(), candidates["link_weight"].to_numpy()
    heavy = (candidates["isotope"] != "").to_numpy()
    wanted = {"adduct": ~heavy & (settings.adduct_links != "none"), "isotope": heavy & settings.isotope_links}
    links = []
    for kind, chosen in wanted.items():
        rows = np.flatnonzero(chosen & (parent >= 0))
        links.append(candidate_links(kind, parent[rows], rows, weight[rows]))
    if settings.biochemical_links != "none":
        links.append(_reaction_links(candidates, database, parameters.links))
    return links


def _reaction_links(candidates: pd.DataFrame, database: Database, given: Links) -> pd.DataFrame:
    """A link's weight is the factor for both being present. A hub shares its weight among its partners."""
    pairs = reaction_pairs(database)
    ends = pd.concat([pairs["source_id"], pairs["target_id"]], ignore_index=True)
    strength = pairs["weight"].to_numpy()
    compound, ids = pd.factorize(ends)
    degrees = np.maximum(np.bincount(compound, np.tile(strength, 2)), 1.0)[compound].reshape(2, -1)
    coupling = given.coupling * strength / np.sqrt(degrees.prod(axis=0))
    matched = (
        (pd.Index(candidates["compound_id"].unique()).get_indexer(ids) >= 0)[compound]
        .reshape(2, -1)
        .all(axis=0)
    )
    links = pairs.assign(weight=np.exp(coupling), detail=pairs["reactions"])
    return as_links("reaction", links[matched & (coupling >= given.weakest_coupling)])
