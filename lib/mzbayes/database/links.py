"""Which entries of one compound table are which entries of another."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, pairs_within
from mzbayes.chemistry.formula import atom_mass
from mzbayes.database.lists import sharing, split_lists

MASS_TOLERANCE = 0.002

_COLUMNS = ["name", "synonyms", "formula", "mass", "inchikey", "structure", "kegg", "chebi", "hmdb"]
_STEREO_LENGTH = 23  # An InChIKey up to its flags for version and protonation.


def same_compounds(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """Index labels `row` and `entry` of compounds that agree in mass and in an identifier or name.

    `principal` marks the links made by the InChIKey or by an entry's first KEGG id. Its other
    identifiers may be those of an anomer or of the racemate.
    """
    ours, theirs = ours[_COLUMNS], theirs[_COLUMNS]
    kegg = _items(theirs["kegg"])
    links = [
        sharing(_full_keys(ours), _full_keys(theirs)).assign(principal=True),
        sharing(_items(ours["kegg"]), kegg[~kegg.index.duplicated()]).assign(principal=True),
        sharing(_items(ours["kegg"]), kegg[kegg.index.duplicated()]).assign(principal=False),
        *(
            sharing(_items(ours[name]), _items(theirs[name])).assign(principal=False)
            for name in ("chebi", "hmdb")
        ),
    ]
    by_identifier = _of_equal_mass(pd.concat(links), ours, theirs, protons=1)

    # A name is no evidence against a structure that the other table has.
    rest = ours.drop(index=by_identifier["row"].unique())
    rest = rest[pd.Index(theirs["structure"].unique()).get_indexer(pd.Index(rest["structure"])) < 0]
    masses = rest["mass"].unique()
    near = pairs_within(masses - MASS_TOLERANCE, masses + MASS_TOLERANCE, theirs["mass"].to_numpy())[1]
    theirs = theirs.iloc[np.unique(near)]
    by_name = _of_equal_mass(sharing(_names(rest), _names(theirs)), ours, theirs, protons=0)
    formulas = ours["formula"].loc[by_name["row"]].array
    by_name = by_name[(formulas == "") | (formulas == theirs["formula"].loc[by_name["entry"]].array)]
    return pd.concat([by_identifier, by_name.assign(principal=False)]).drop_duplicates(
        ["row", "entry"], ignore_index=True
    )


def _of_equal_mass(
    links: pd.DataFrame, ours: pd.DataFrame, theirs: pd.DataFrame, protons: int
) -> pd.DataFrame:
    """Cross-references hold slips. A cation may be written with a proton more in one table."""
    gap = np.abs(ours["mass"].loc[links["row"]].to_numpy() - theirs["mass"].loc[links["entry"]].to_numpy())
    agreeing: Flags = np.minimum(gap, np.abs(gap - protons * atom_mass("H"))) < MASS_TOLERANCE
    return links[agreeing]


def _items(cells: "pd.Series[str]") -> "pd.Series[str]":
    return split_lists(cells[cells != ""])


def _full_keys(compounds: pd.DataFrame) -> "pd.Series[str]":
    return compounds["inchikey"][compounds["inchikey"] != ""].str[:_STEREO_LENGTH]


def _names(compounds: pd.DataFrame) -> "pd.Series[str]":
    names: pd.Series[str] = pd.concat([compounds["name"], _items(compounds["synonyms"])])
    return names.str.lower()
