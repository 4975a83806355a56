"""The table that `retention` gives."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, pairs_equal
from mzbayes.errors import InputError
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


def relative_errors(predicted: Floats, observed: Floats) -> Floats:
    return np.abs(predicted - observed) / np.maximum(observed, 1)


def timed_pairs(candidates: pd.DataFrame, entries: pd.DataFrame) -> tuple[Ints, Ints]:
    """Each candidate that has a time, with each of its compound's entries."""
    codes, ids = pd.factorize(entries["compound_id"])
    own, distinct = pd.factorize(candidates["compound_id"])
    wanted = np.where(candidates["rt"].notna(), pd.Index(ids).get_indexer(distinct)[own], -1)
    return pairs_equal(wanted, codes)


def check_times(retention: pd.DataFrame) -> None:
    width = retention["scale"].where(retention["basis"].isin([STANDARD, STEREOISOMER]), retention["spread"])
    sound = (width > 0) & retention["weight"].between(0, 1, "left") & np.isfinite(retention["rt"] + width)
    if not sound.all():
        raise InputError(
            f"The retention time of '{retention['compound_id'][~sound].iloc[0]}' has no usable time, "
            "weight or error; give the unedited output of `mzbayes retention`."
        )
