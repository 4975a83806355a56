"""The joint model's links: each follower to its parent, and substrates to their products."""

import numpy as np
import pandas as pd

from mzbayes.arrays import among
from mzbayes.database.model import Database
from mzbayes.database.pairs import reaction_pairs
from mzbayes.models.joint.columns import FROM_MATCH, may_lead, require
from mzbayes.models.joint.parameter_files import warn_if_other
from mzbayes.models.joint.parameters import Links, Parameters
from mzbayes.models.shared.biochemistry import transformation_links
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
    if settings.biochemical_links in ("reactions", "both"):
        pairs = reaction_pairs(database).rename(columns={"reactions": "detail"})
        links.append(_coupled("reaction", pairs, candidates, parameters.links))
    if found := transformation_links(
        candidates["compound_id"][may_lead(candidates)].unique(), database, settings
    ):
        links.append(
            _coupled("transformation", pd.concat(found, ignore_index=True), candidates, parameters.links)
        )
    elif settings.transformations:
        log.warn("--transformations has no effect without --biochemical-links transformations or both.")
    return links


def _coupled(kind: str, pairs: pd.DataFrame, candidates: pd.DataFrame, given: Links) -> pd.DataFrame:
    """A link's weight is the factor for both being present. A hub shares its weight among its partners."""
    compound, ids = pd.factorize(pd.concat([pairs["source_id"], pairs["target_id"]], ignore_index=True))
    strength = pairs["weight"].to_numpy()
    degrees = np.maximum(np.bincount(compound, np.tile(strength, 2)), 1.0)[compound].reshape(2, -1)
    coupling = given.coupling * strength / np.sqrt(degrees.prod(axis=0))
    matched = among(pd.Series(ids), candidates["compound_id"])[compound].reshape(2, -1).all(axis=0)
    return as_links(
        kind, pairs.assign(weight=np.exp(coupling))[matched & (coupling >= given.weakest_coupling)]
    )
