"""ipaPy2's spectral library, for the compounds that it names. Its compound table is a plain one."""

from pathlib import Path

import pandas as pd

from mzbayes.database.importers.source import Harvest, Source
from mzbayes.runlog import RunLog

LIBRARY_COLUMNS = ("compound_id", "name", "formula", "inchi", "precursorType", "spectrum")


def read_library(table: pd.DataFrame, path: Path, log: RunLog) -> Source:
    log.note(f"{path.name}: only its compounds are imported; `mzbayes spectra` reads its spectra.")
    compounds = table.drop_duplicates("compound_id")[["compound_id", "name", "formula", "inchi"]]
    harvest = Harvest(path, "ipaPy2 spectral library")
    harvest.add_compounds(compounds.rename(columns={"compound_id": "id"}))
    return harvest.finish(log)
