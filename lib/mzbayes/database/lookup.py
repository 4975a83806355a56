"""Find the compounds that a laboratory's list means, however loosely it names them."""

import numpy as np
import pandas as pd

from mzbayes.chemistry.formula import atom_mass, parse_formula
from mzbayes.database.identified import ALTERNATIVES, identified_compounds
from mzbayes.database.identifiers import SKELETON_LENGTH, clean_cross_references
from mzbayes.database.links import MASS_TOLERANCE
from mzbayes.database.lists import sharing, split_lists
from mzbayes.errors import InputError

_STEREO_PREFIX = r"^(?:(?:d|l|dl|\([rs+±-]\))-)+"


def find_compounds(listed: pd.DataFrame, compounds: pd.DataFrame) -> pd.DataFrame:
    """Row numbers `row` and `compound`. `listed` is as `Standards.identified` gives it.

    `ambiguous` marks a row that lists alternatives, or has only a name that several structures bear.
    """
    listed, compounds = listed.reset_index(drop=True), compounds.reset_index(drop=True)
    references = clean_cross_references(listed.assign(id=listed["compound_id"]))
    references["kegg"] = references["kegg"].str.replace(";", ALTERNATIVES)
    unnamed = references.assign(name="")
    found = pd.DataFrame({"identity": [], "compound": [], "by_name": []}, dtype="int64")
    for by_name, search in (
        (False, lambda: identified_compounds(unnamed, compounds)),
        (False, lambda: _sharing(split_lists(unnamed["hmdb"]), split_lists(compounds["hmdb"]))),
        (False, lambda: _sharing(split_lists(unnamed["chebi"]), split_lists(compounds["chebi"]))),
        (True, lambda: identified_compounds(listed.assign(compound_id="", kegg="", inchikey=""), compounds)),
        (True, lambda: _sharing(plain_names(split_lists(listed["name"], "[|]")), _all_names(compounds))),
    ):
        if found["identity"].nunique() < len(listed):
            pairs = search()  # type: ignore[no-untyped-call]
            pairs = pairs[~pairs["identity"].isin(found["identity"])]
            pairs = _consistent(pairs, listed, compounds) if by_name else pairs
            found = pd.concat([found, pairs.assign(by_name=int(by_name))], ignore_index=True)
    structures = compounds["structure"].iloc[found["compound"]].set_axis(found.index)
    several = structures.groupby(found["identity"]).transform("nunique") > 1
    alternatives = (
        listed["name"] + listed["compound_id"] + listed["inchikey"] + listed["kegg"]
    ).str.contains(ALTERNATIVES, regex=False)
    found["ambiguous"] = (several & (found["by_name"] == 1)) | alternatives.to_numpy()[found["identity"]]
    found = found.rename(columns={"identity": "row"}).sort_values(["row", "compound"], ignore_index=True)
    return found[["row", "compound", "ambiguous"]]


def plain_names(names: "pd.Series[str]") -> "pd.Series[str]":
    """One spelling for L-Glutamic acid and glutamate."""
    bare = names.str.casefold().str.replace(_STEREO_PREFIX, "", regex=True)
    return bare.str.replace("ic acid$", "ate", regex=True).str.replace(r"[\s_-]+", "", regex=True)


def labels(listed: pd.DataFrame) -> list[str]:
    """What to call each row in a message."""
    names = listed["name"]
    for column in ("compound_id", "kegg", "hmdb", "chebi", "inchikey", "smiles", "feature_id"):
        names = names.mask(names == "", listed[column])
    return names.tolist()


def _all_names(compounds: pd.DataFrame) -> "pd.Series[str]":
    return plain_names(pd.concat([compounds["name"], split_lists(compounds["synonyms"])]))


def _sharing(asked: "pd.Series[str]", known: "pd.Series[str]") -> pd.DataFrame:
    return sharing(asked, known[known.isin(asked)], "identity", "compound").drop_duplicates()


def _consistent(pairs: pd.DataFrame, listed: pd.DataFrame, compounds: pd.DataFrame) -> pd.DataFrame:
    """A name counts for nothing against a formula or a structure. A cation may be written a proton off."""
    ours, theirs = listed.iloc[pairs["identity"]], compounds.iloc[pairs["compound"]]
    gap = np.abs(np.array([_mass(text) for text in ours["formula"]]) - theirs["mass"].to_numpy())
    other_mass = np.minimum(gap, np.abs(gap - atom_mass("H"))) > MASS_TOLERANCE
    asked, known = (table["inchikey"].str[:SKELETON_LENGTH].to_numpy() for table in (ours, theirs))
    return pairs.iloc[np.flatnonzero(~other_mass & ((asked == known) | (asked == "") | (known == "")))]


def _mass(formula: str) -> float:
    try:
        return parse_formula(formula).mass
    except InputError:
        return np.nan
