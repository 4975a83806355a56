"""A reference database in memory: plain tables with fixed columns."""

import math
from dataclasses import dataclass, field

import pandas as pd

# Each column's value where it is not known. Lists are joined by semicolons.
COLUMNS: dict[str, dict[str, str | float | int]] = {
    "compounds": {
        "id": "",
        "name": "",
        "formula": "",  # Neutral, or a permanent ion's own atoms. Empty where only the mass is known.
        "charge": 0,  # Permanent charge: 1 for choline.
        "mass": math.nan,  # Monoisotopic mass of `formula`, electrons not subtracted.
        "inchikey": "",
        "structure": "",  # Shared by stereoisomers and repeated entries; the id where nothing says so.
        "inchi": "",
        "smiles": "",
        "kegg": "",
        "chebi": "",
        "hmdb": "",
        "xrefs": "",  # Other identifiers, as source:id.
        "synonyms": "",
        "organisms": "",
        "mentions": 0,  # How many independent models and collections list it.
        "prevalence": 0,  # How routinely LC-MS studies of biological samples report it, from 0 to 3.
        "category": "",  # What else than a metabolite it is: one of `settings.common.CATEGORIES`.
        "usage": 0,  # How routinely it is found where its category is, from 0 to 3.
        "groups": "",  # Functional groups. Empty until its structure has been examined.
        "losses": "",  # The neutral pieces that can break off it in the ion source.
        "shorthand": "",  # The lipid or polymer that it is by class and size alone, as `PC 34:1`.
        "prior": 1.0,  # The user's prior knowledge, as a factor.
        "rt_min": math.nan,
        "rt_max": math.nan,
        "adducts_positive": "",
        "adducts_negative": "",
        "main_positive": "",
        "main_negative": "",
        "builtin_id": "",  # The built-in entry that it was linked to, if any.
    },
    # `side` is -1 for a substrate, 1 for a product, and 0 where the source does not say.
    "reactions": {"reaction_id": "", "name": "", "compound_id": "", "side": 0},
    # A pathway with no organisms applies to all.
    "pathways": {"pathway_id": "", "name": "", "organisms": ""},
    # A membership with no organisms applies wherever its pathway does.
    "memberships": {"pathway_id": "", "compound_id": "", "organisms": ""},
    # What a laboratory confirmed. `run` identifies the content that it was learned from.
    "observations": {
        "compound_id": "",
        "polarity": "",
        "adduct": "",
        "rt": math.nan,
        "intensity": math.nan,
        "source": "",
        "run": "",
    },
    "sources": {"name": "", "version": "", "licence": "", "sha256": ""},
}


def conform(name: str, table: pd.DataFrame | None = None) -> pd.DataFrame:
    """The table with exactly the columns and types of `COLUMNS[name]`, gaps filled."""
    given = pd.DataFrame() if table is None else table.reset_index(drop=True)
    return pd.DataFrame(
        {
            column: (
                given[column].fillna(default) if column in given else pd.Series(default, index=given.index)
            ).astype(type(default))
            for column, default in COLUMNS[name].items()
        }
    )


@dataclass(frozen=True)
class Database:
    """Compounds, what links them, and what a laboratory has seen of them."""

    compounds: pd.DataFrame
    reactions: pd.DataFrame = field(default_factory=lambda: conform("reactions"))
    pathways: pd.DataFrame = field(default_factory=lambda: conform("pathways"))
    memberships: pd.DataFrame = field(default_factory=lambda: conform("memberships"))
    observations: pd.DataFrame = field(default_factory=lambda: conform("observations"))
    sources: pd.DataFrame = field(default_factory=lambda: conform("sources"))


def notations_of(compounds: pd.DataFrame) -> "pd.Series[str]":
    """Each one's SMILES, or else its InChI; empty where it has neither."""
    return compounds["smiles"].mask(compounds["smiles"] == "", compounds["inchi"])
