"""Confirmed compounds that the database lacks."""

import pandas as pd

from mzbayes.database.lookup import labels
from mzbayes.database.normalise import normalise_compounds
from mzbayes.errors import InputError
from mzbayes.runlog import RunLog

_DESCRIPTION = ["name", "formula", "inchi", "inchikey", "smiles", "kegg", "hmdb", "chebi"]


def new_compounds(absent: pd.DataFrame, compounds: pd.DataFrame, source: str, log: RunLog) -> pd.DataFrame:
    """The compounds for those rows that have a formula or a structure, and `row`s that mean each."""
    described = absent[(absent["formula"] != "") | (absent["inchi"] != "")]
    ids = described["compound_id"].mask(described["compound_id"] == "", labels(described))
    # A name that is already some other compound's id is set apart by its formula.
    ids = ids.mask(ids.isin(compounds["id"]), ids + "_" + described["formula"])
    if described.empty:
        return compounds.iloc[:0].assign(row=0)
    if ids.isin(compounds["id"]).any():
        raise InputError(
            f"{source}: '{ids[ids.isin(compounds['id'])].iloc[0]}' is new, but the database has another "
            "compound of that id; give it an id of its own in a column compound_id."
        )
    distinct = described[_DESCRIPTION].assign(id=ids).drop_duplicates("id")
    try:
        added = normalise_compounds(distinct, source, log)
    except InputError as error:
        log.warn(str(error))
        return compounds.iloc[:0].assign(row=0)
    return added.merge(pd.DataFrame({"id": ids.array, "row": ids.index}))
