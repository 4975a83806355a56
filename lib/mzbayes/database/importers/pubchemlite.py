"""PubChemLite's CSV, whole or with columns trimmed."""

from pathlib import Path

import pandas as pd

from mzbayes.database.importers.source import Harvest, Source
from mzbayes.files.user_tables import find_column
from mzbayes.runlog import RunLog

COLUMNS = ("FirstBlock", "MolecularFormula")

_HEADERS = {
    "name": "CompoundName",
    "formula": "MolecularFormula",
    "inchi": "InChI",
    "inchikey": "InChIKey",
    "smiles": "SMILES",
}


def read(table: pd.DataFrame, path: Path, log: RunLog) -> Source:
    def cells(header: str) -> "pd.Series[str]":
        column = find_column(table, header)
        return table[column] if column else pd.Series("", index=table.index, dtype=str)

    compounds = pd.DataFrame({column: cells(header) for column, header in _HEADERS.items()})
    numbered = cells("Identifier") != ""
    compounds["id"] = ("CID" + cells("Identifier")).where(numbered, cells("FirstBlock"))
    compounds["xrefs"] = ("pubchem:" + cells("Identifier")).where(numbered, "")
    compounds["synonyms"] = cells("Synonym").mask(cells("Synonym").str.contains(";"), "")
    harvest = Harvest(path, "PubChemLite", "CC BY 4.0")
    harvest.add_compounds(compounds)
    return harvest.finish(log)
