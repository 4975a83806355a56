"""Links between compounds: shared reactions, common transformations, and pathways."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from mzbayes.arrays import among, pairs_equal, pairs_within
from mzbayes.chemistry.formula import Formula
from mzbayes.chemistry.transformations import TRANSFORMATIONS, parse_transformation
from mzbayes.database.lists import join_lists
from mzbayes.database.model import Database
from mzbayes.database.organisms import pathways_of
from mzbayes.errors import InputError
from mzbayes.settings.connect import ConnectSettings
from mzbayes.tables.links import as_links
from mzbayes.texts import listed

# In daltons: the rounding of a sum of atomic masses, and of a mass that a database states alone.
SAME_FORMULA = 1e-7
SAME_MASS = 2e-4


def biochemical_links(
    candidates: pd.DataFrame, database: Database, settings: ConnectSettings
) -> list[pd.DataFrame]:
    """The published models' links, between compounds whose main ion is a candidate."""
    ids = candidates.loc[candidates["main_ion"] == 1, "compound_id"].unique()
    if settings.transformations and settings.biochemical_links not in ("transformations", "both"):
        raise InputError(
            "--transformations has no effect without --biochemical-links transformations or both."
        )
    links = transformation_links(ids, database, settings)
    if settings.biochemical_links in ("reactions", "both"):
        links.insert(0, reaction_links(database.reactions[database.reactions["compound_id"].isin(ids)]))
    return links


def reaction_links(participants: pd.DataFrame) -> pd.DataFrame:
    """Every pair that shares a reaction, on either side and currency metabolites included, as published."""
    compound, ids = pd.factorize(participants["compound_id"])
    reaction = pd.factorize(participants["reaction_id"])[0]
    first, second = pairs_equal(reaction, reaction)
    ordered = compound[first] < compound[second]
    first, second = first[ordered], second[ordered]
    keys = compound[first] * len(ids) + compound[second]
    pairs = np.unique(keys)
    source, target = np.divmod(pairs, max(len(ids), 1))
    shared = join_lists(participants["reaction_id"].iloc[first].set_axis(keys), pd.Index(pairs))
    table = pd.DataFrame({"source_id": ids[source], "target_id": ids[target], "detail": shared.array})
    return as_links("reaction", table)


def transformation_links(
    ids_wanted: Iterable[str], database: Database, settings: ConnectSettings
) -> list[pd.DataFrame]:
    """Between the compounds with these ids, if the settings ask for them."""
    if settings.biochemical_links not in ("transformations", "both"):
        return []
    compounds = database.compounds[database.compounds["id"].isin(ids_wanted)]
    transformations = listed(settings.transformations) or TRANSFORMATIONS
    masses, ids = compounds["mass"].to_numpy(), compounds["id"].array
    has_formula = (compounds["formula"] != "").to_numpy()
    links = []
    for change, text in {_change_of(text): text for text in transformations}.items():
        source, target = pairs_within(
            masses + change.mass - SAME_MASS, masses + change.mass + SAME_MASS, masses
        )
        exact = np.abs(masses[target] - masses[source] - change.mass) < SAME_FORMULA
        kept = (exact | ~(has_formula[source] & has_formula[target])) & (source != target)
        table = pd.DataFrame({"source_id": ids[source[kept]], "target_id": ids[target[kept]], "detail": text})
        links.append(as_links("transformation", table))
    return links


def pathway_links(candidates: pd.DataFrame, database: Database, organism: str) -> pd.DataFrame:
    pathways, memberships = pathways_of(database, organism)
    members = memberships[among(memberships["compound_id"], candidates["compound_id"])]
    named = members.merge(pathways[["pathway_id", "name"]], on="pathway_id")
    columns = {"pathway_id": "source_id", "compound_id": "target_id", "name": "detail"}
    return as_links("pathway", named.rename(columns=columns))


def _change_of(text: str) -> Formula:
    try:
        change = parse_transformation(text)
    except InputError as error:
        raise InputError(f"--transformations: {error}; write each as CH2 or O-NH.") from None
    if not change.atoms:
        raise InputError(f"--transformations: '{text}' changes no atoms; write each as CH2 or O-NH.")
    return change
