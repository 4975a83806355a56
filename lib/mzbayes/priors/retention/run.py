"""What the parts of the stage need to know about the table that is being annotated."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mzbayes.arrays import Ints
from mzbayes.priors.retention.axis import TimeAxis
from mzbayes.tables.candidates import compound_rows


@dataclass(frozen=True)
class Run:
    candidates: pd.DataFrame
    compounds: pd.DataFrame

    @cached_property
    def axis(self) -> TimeAxis:
        return TimeAxis.of(self.candidates)

    @cached_property
    def compound(self) -> Ints:
        """Each candidate's row among the compounds, or -1."""
        return compound_rows(self.candidates, self.compounds)

    @cached_property
    def wanted(self) -> Ints:
        """The compounds that are a candidate of some feature."""
        return np.unique(self.compound[self.compound >= 0])

    @cached_property
    def feature_times(self) -> "pd.Series[float]":
        return (
            self.candidates[["feature_id", "rt"]].drop_duplicates("feature_id").set_index("feature_id")["rt"]
        )

    def structures(self, rows: "Ints | pd.Series[int]") -> pd.api.extensions.ExtensionArray:
        structures: pd.Series[str] = self.compounds["structure"].iloc[rows]
        return structures.array
