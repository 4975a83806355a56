"""The table that `retention` gives."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from mzbayes.files.stage_tables import Schema

STANDARD, STEREOISOMER, PREDICTED, SUPPLIED = "standard", "stereoisomer", "predicted", "supplied"

# One row per compound and source of a time. `rt_low` to `rt_high` is a 90% interval. `weight` is the chance
# that the row applies at all. A measured time has its `scale` in seconds, and a predicted one its `spread`
# along the `TimeAxis`. `error_95` is the 95th percentile of the relative errors, for ProbMetab.
RETENTION = Schema(
    "a table of retention times",
    "retention",
    required=(
        *("compound_id", "name", "basis", "rt", "rt_low", "rt_high"),
        *("weight", "scale", "spread", "error_95"),
    ),
    text=("compound_id", "name", "basis"),
)


def retention_table(parts: Iterable[pd.DataFrame], compounds: pd.DataFrame) -> pd.DataFrame:
    """The parts as one table. Each names its compounds by their row numbers, in `compound`."""
    table = pd.concat([pd.DataFrame({"compound": np.zeros(0, np.int64)}), *parts], ignore_index=True)
    table = table.sort_values("compound", kind="stable", ignore_index=True)
    named = compounds.iloc[table["compound"]]
    table = table.assign(compound_id=named["id"].array, name=named["name"].array)
    kinds = {column: str if column in RETENTION.text else float for column in RETENTION.required}
    return table.reindex(columns=list(kinds)).astype(kinds).round(5)
