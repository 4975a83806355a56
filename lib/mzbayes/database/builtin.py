"""The database that ships with the package. scripts/build_database.py makes its files."""

from functools import cache
from pathlib import Path

import pandas as pd

from mzbayes.database.model import COLUMNS, Database, conform
from mzbayes.files.shipped import read_shipped
from mzbayes.remembering import remembered

FOLDER = Path(__file__).parent / "data"


@remembered
def builtin_database() -> Database:
    """The files are read once. Each caller gets tables of its own, which it may change."""
    return Database(**{name: _table(name).copy(deep=False) for name in COLUMNS})


@cache
def _table(name: str) -> pd.DataFrame:
    return conform(name, read_shipped(FOLDER / f"{name}.parquet"))
