"""The tables that ship with the package."""

from pathlib import Path

import pandas as pd
import pyarrow.parquet


def read_shipped(path: Path) -> pd.DataFrame:
    with pyarrow.parquet.ParquetFile(path) as stored:
        table: pd.DataFrame = stored.read(use_threads=False).to_pandas()
    return table
