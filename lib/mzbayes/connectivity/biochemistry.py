"""Links between compounds: shared reactions, common transformations, and pathways."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from mzbayes.arrays import pairs_equal, pairs_within
from mzbayes.chemistry.formula import Formula, parse_formula
from mzbayes.connectivity.table import as_links
from mzbayes.database.lists import join_lists
from mzbayes.database.model import Database
from mzbayes.database.organisms import pathways_of
from mzbayes.errors import InputError
from mzbayes.settings.connect import ConnectSettings
from mzbayes.texts import listed

TRANSFORMATIONS = (
    *("H2", "O", "CH2", "C2H4", "H2O", "CO", "CO2", "NH", "NH3", "O-NH", "O-NH3", "CHNO"),
    *("HPO3", "H2P2O6", "SO3"),
    # Acetyl, malonyl, isoprene and palmitoyl; then adenylate, coenzyme A and glutathione.
    *("C2H2O", "C3H2O3", "C5H8", "C16H30O", "C10H12N5O6P", "C21H34N7O15P3S", "C10H15N3O5S"),
    # Residues of pentose, deoxyhexose, hexose, glucuronate, N-acetylhexosamine and a disaccharide.
    *("C5H8O4", "C6H10O4", "C6H10O5", "C6H8O6", "C8H13NO5", "C12H20O10"),
    # Amino acid residues.
    *("C2H3NO", "C3H5NO", "C3H5NO2", "C5H7NO", "C5H9NO", "C4H7NO2", "C3H5NOS", "C6H11NO", "C4H6N2O2"),
    *("C4H5NO3", "C5H8N2O2", "C6H12N2O", "C5H7NO3", "C5H9NOS", "C6H7N3O", "C9H9NO", "C6H12N4O"),
    *("C9H9NO2", "C11H10N2O"),
)
# In daltons: the rounding of a sum of atomic masses, and of a mass that a database states alone.
SAME_FORMULA = 1e-7
SAME_MASS = 2e-4


def biochemical_links(
    candidates: pd.DataFrame, database: Database, settings: ConnectSettings
) -> list[pd.DataFrame]:
    """The published models' links, between compounds whose main ion is a candidate."""
    ids = candidates.loc[candidates["main_ion"] == 1, "compound_id"].unique()
    compounds = database.compounds[database.compounds["id"].isin(ids)]
    links = []
    if settings.biochemical_links in ("reactions", "both"):
        links.append(reaction_links(database.reactions[database.reactions["compound_id"].isin(ids)]))
    if settings.biochemical_links in ("transformations", "both"):
        links += transformation_links(compounds, listed(settings.transformations) or TRANSFORMATIONS)
    elif settings.transformations:
        raise InputError(
            "--transformations has no effect without --biochemical-links transformations or both."
        )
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


def transformation_links(compounds: pd.DataFrame, transformations: Sequence[str]) -> list[pd.DataFrame]:
    masses, ids = compounds["mass"].to_numpy(), compounds["id"].array
    has_formula = (compounds["formula"] != "").to_numpy()
    links = []
    for change, text in {_parse_transformation(text): text for text in transformations}.items():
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
    members = memberships[memberships["compound_id"].isin(candidates["compound_id"].unique())]
    named = members.merge(pathways[["pathway_id", "name"]], on="pathway_id")
    columns = {"pathway_id": "source_id", "compound_id": "target_id", "name": "detail"}
    return as_links("pathway", named.rename(columns=columns))


def _parse_transformation(text: str) -> Formula:
    """`CH2`, or atoms gained and lost, as in `O-NH`."""
    change = Formula()
    try:
        for sign, atoms in re.findall("([+-]?)([^+-]+)", text):
            change += parse_formula(atoms) * (-1 if sign == "-" else 1)
    except InputError as error:
        raise InputError(f"--transformations: {error}; write each as CH2 or O-NH.") from None
    if not change.atoms:
        raise InputError(f"--transformations: '{text}' changes no atoms; write each as CH2 or O-NH.")
    return change
