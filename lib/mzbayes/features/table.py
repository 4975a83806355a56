"""The feature table's columns."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats
from mzbayes.files.grid import distinct
from mzbayes.tables.schemas import FEATURES

BLANK_RATIO = "blank_ratio"
FIXED_COLUMNS = (*FEATURES.required[:-1], BLANK_RATIO, "group")
# Marks a sample whose name is that of a fixed column.
SAMPLE_SUFFIX = "_sample"
# The ratio of a feature that only blanks hold.
MAX_BLANK_RATIO = 1000.0


def sample_columns(features: pd.DataFrame) -> list[str]:
    columns = list(features.columns)
    return columns[columns.index("group") + 1 :]


def column_names(samples: Sequence[str]) -> list[str]:
    return distinct([name + SAMPLE_SUFFIX if name in FIXED_COLUMNS else name for name in samples])


def summarise(intensities: Floats, blanks: Flags) -> dict[str, Floats]:
    """`intensity`, and `blank_ratio` where there are blanks.

    A missing value counts as zero. Leaving it out would inflate weak features beside their strong partners.
    """
    typical = _mean(intensities, ~blanks)
    columns = {"intensity": np.where(typical > 0, typical, np.nan)}
    if blanks.any():
        with np.errstate(all="ignore"):
            columns[BLANK_RATIO] = np.minimum(_mean(intensities, blanks) / typical, MAX_BLANK_RATIO)
    return columns


def assemble(fixed: pd.DataFrame, samples: Sequence[str], intensities: Floats) -> pd.DataFrame:
    ordered = fixed[[name for name in FIXED_COLUMNS if name in fixed]].reset_index(drop=True)
    ordered = ordered.astype(dict.fromkeys(FEATURES.text, "str"))
    return pd.concat([ordered, pd.DataFrame(intensities, columns=list(samples), copy=False)], axis=1)


def _mean(intensities: Floats, chosen: Flags) -> Floats:
    total = np.zeros(len(intensities))
    for column in np.flatnonzero(chosen):
        total += np.nan_to_num(intensities[:, column]) / chosen.sum()
    return total
