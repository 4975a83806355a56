"""PubChemLite's CSV, whole or with columns trimmed."""

from pathlib import Path

import pandas as pd

from mzbayes.database.importers.source import Harvest, Source
from mzbayes.files.user_tables import text_columns
from mzbayes.runlog import RunLog

COLUMNS = ("FirstBlock", "MolecularFormula")

_HEADERS = {
    "id": ("FirstBlock",),
    "cid": ("Identifier",),
    "name": ("CompoundName",),
    "synonyms": ("Synonym",),
    "formula": ("MolecularFormula",),
    "inchi": ("InChI",),
    "inchikey": ("InChIKey",),
    "smiles": ("SMILES",),
}


def read(table: pd.DataFrame, path: Path, log: RunLog) -> Source:
    compounds = text_columns(table, _HEADERS)
    cids = compounds["cid"]
    compounds["id"] = ("CID" + cids).where(cids != "", compounds["id"])
    compounds["xrefs"] = ("pubchem:" + cids).where(cids != "", "")
    compounds["synonyms"] = compounds["synonyms"].mask(compounds["synonyms"].str.contains(";"), "")
    harvest = Harvest(path, "PubChemLite", "CC BY 4.0")
    harvest.add_compounds(compounds)
    return harvest.finish(log)
