"""Two of ChEBI's flat files, which complete each other: chebiId_inchi.tsv and compounds.tsv."""

from pathlib import Path

import pandas as pd

from mzbayes.database.importers.records import plain_name
from mzbayes.database.importers.source import Harvest, Source
from mzbayes.runlog import RunLog

INCHI_COLUMNS = ("CHEBI_ID", "InChI")
NAME_COLUMNS = ("CHEBI_ACCESSION", "NAME")


def read_inchis(table: pd.DataFrame, path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "ChEBI structures", "CC BY 4.0")
    ids = "CHEBI:" + table["CHEBI_ID"].str.removeprefix("CHEBI:")
    harvest.add_compounds(pd.DataFrame({"id": ids, "inchi": table["InChI"]}))
    return harvest.finish(log)


def read_names(table: pd.DataFrame, path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "ChEBI names", "CC BY 4.0")
    for accession, name in zip(table["CHEBI_ACCESSION"].tolist(), table["NAME"].tolist(), strict=True):
        if name not in ("", "null"):
            harvest.add_label(accession, plain_name(name))
    return harvest.finish(log, companion="ChEBI's chebiId_inchi.tsv (or its SDF or OBO file)")
