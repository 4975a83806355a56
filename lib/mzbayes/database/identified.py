"""Which compounds of a database a table of known identities means."""

from collections.abc import Iterator

import pandas as pd

from mzbayes.database.identifiers import SKELETON_LENGTH
from mzbayes.database.lists import sharing, split_lists

ALTERNATIVES = "|"


def identified_compounds(identities: pd.DataFrame, compounds: pd.DataFrame) -> pd.DataFrame:
    """Pairs of row numbers, `identity` and `compound`, by the most exact identifier that finds any.

    `identities` is as `tables.identities.read_identities` gives it.
    """
    pending = identities.reset_index(drop=True)
    found = [pd.DataFrame({"identity": [], "compound": []}, dtype="int64")]
    for column, known, length in _keys(compounds.reset_index(drop=True)):
        asked = split_lists(pending[column], ALTERNATIVES).str.casefold().str[:length]
        if len(asked):
            keys = split_lists(known) if column in ("kegg", "name") else known
            found.append(sharing(asked, keys.str.casefold().str[:length], "identity", "compound"))
            pending = pending[~pending.index.isin(found[-1]["identity"])]
    return pd.concat(found).drop_duplicates().sort_values(["identity", "compound"], ignore_index=True)


def _keys(compounds: pd.DataFrame) -> Iterator[tuple[str, "pd.Series[str]", int | None]]:
    """A column of the identities, what it is compared with, and how much of each."""
    yield "compound_id", compounds["id"], None
    yield "inchikey", compounds["inchikey"], None
    yield "kegg", compounds["kegg"], None
    yield "inchikey", compounds["inchikey"], SKELETON_LENGTH
    yield "name", compounds["name"], None
    yield "name", compounds["synonyms"], None
