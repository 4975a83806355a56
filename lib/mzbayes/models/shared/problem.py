"""What evidence is computed from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints, values_at
from mzbayes.database.model import Database
from mzbayes.tables.candidates import compound_rows, feature_rows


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
        """Each candidate's row among the compounds, or NO_ROW."""
        return compound_rows(self.candidates, self.database.compounds)

    @property
    def ppm(self) -> float:
        return float(self.candidates["ppm"].iloc[0])

    def gaussian(self, errors: Floats) -> Floats:
        """ln of the likelihood of errors in ppm, where the accuracy is two standard deviations."""
        return -0.5 * (errors / (self.ppm / 2)) ** 2

    def per_candidate(self, values: "pd.Series[float] | Floats", unknown: float) -> Floats:
        """Each candidate's value, from one value per compound."""
        return values_at(np.asarray(values, float), self.compound, unknown)

    def outside_retention_range(self) -> Flags:
        """Whether each candidate's time lies outside the range that the database gives its compound."""
        compounds, times = self.database.compounds, self.candidates["rt"].to_numpy()
        low, high = (self.per_candidate(compounds[end], np.nan) for end in ("rt_min", "rt_max"))
        return np.asarray((times < low) | (times > high))

    def log_knowledge(self) -> Floats:
        """ln of the database's `prior` for each candidate; minus infinity where that is 0."""
        with np.errstate(divide="ignore"):
            return np.log(self.per_candidate(self.database.compounds["prior"], 1.0))
