"""The prior that all the evidence adds up to."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.tables.candidates import feature_starts, normalise
from mzbayes.tables.schemas import EVIDENCE_PREFIX


def with_prior(candidates: pd.DataFrame, columns: Mapping[str, Floats]) -> pd.DataFrame:
    """The candidates with these columns, and `prior` from every column that is named `evidence_*`."""
    table = candidates.assign(**columns)
    return table.assign(prior=normalise(total_evidence(table), feature_starts(table)))


def total_evidence(table: pd.DataFrame) -> Floats:
    total = np.zeros(len(table))
    for name in table.columns[table.columns.str.startswith(EVIDENCE_PREFIX)]:
        total += table[name].to_numpy(float)
    return total
