"""What a model's evidence is computed from, and the prior that all the evidence adds up to."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.candidates import compound_rows, feature_rows, feature_starts, normalise
from mzbayes.database.model import Database
from mzbayes.schemas import EVIDENCE_PREFIX


@dataclass(frozen=True)
class Problem:
    """The candidates and what is known about them."""

    candidates: pd.DataFrame
    features: pd.DataFrame
    database: Database

    @cached_property
    def feature(self) -> Ints:
        """Each candidate's row in `features`."""
        return feature_rows(self.candidates, self.features)

    @cached_property
    def compound(self) -> Ints:
        """Each candidate's row among the compounds, or -1."""
        return compound_rows(self.candidates, self.database.compounds)

    @property
    def ppm(self) -> float:
        return float(self.candidates["ppm"].iloc[0])

    def per_candidate(self, values: "pd.Series[float] | Floats", unknown: float) -> Floats:
        """Each candidate's value, from one value per compound."""
        return np.append(np.asarray(values, float), unknown)[self.compound]

    def outside_retention_range(self) -> Flags:
        """Whether each candidate's time lies outside the range that the database gives its compound."""
        compounds, times = self.database.compounds, self.candidates["rt"].to_numpy()
        low, high = (self.per_candidate(compounds[end], np.nan) for end in ("rt_min", "rt_max"))
        return np.asarray((times < low) | (times > high))

    def log_knowledge(self) -> Floats:
        """ln of the database's `prior` for each candidate; minus infinity where that is 0."""
        with np.errstate(divide="ignore"):
            return np.log(self.per_candidate(self.database.compounds["prior"], 1.0))


def with_prior(candidates: pd.DataFrame, columns: Mapping[str, Floats]) -> pd.DataFrame:
    """The candidates with these columns, and `prior` from every column that is named `evidence_*`."""
    table = candidates.assign(**columns)
    return table.assign(prior=normalise(total_evidence(table), feature_starts(table)))


def total_evidence(table: pd.DataFrame) -> Floats:
    total = np.zeros(len(table))
    for name in table.columns[table.columns.str.startswith(EVIDENCE_PREFIX)]:
        total += table[name].to_numpy(float)
    return total
