"""From spectral similarity to a likelihood ratio."""

import math
from functools import partial

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.files.stage_tables import Schema, read_stage_table
from mzbayes.models.shared.problem import Problem
from mzbayes.priors.spectra.similarity import Comparison
from mzbayes.runlog import RunLog

# One row per candidate that could be compared, with its best pair of spectra.
SPECTRAL_SCORES = Schema(
    "a table of spectral scores",
    "spectra",
    required=(
        *("feature_id", "compound_id", "name", "adduct", "similarity"),
        *("matched_peaks", "measured_peaks", "library_peaks", "log_ratio", "library_entry"),
    ),
    text=("feature_id", "compound_id", "name", "adduct", "library_entry"),
    integers=("matched_peaks", "measured_peaks", "library_peaks"),
)

# A similarity of 0.7 over three fragments, or of 0.8 over two. One fragment never gets there.
LIBRARY_MATCH = 2.0

_EVEN_SIMILARITY = 0.5
_SLOPE = 10.0
_TELLING_PEAKS = 3
# Mixed precursors and other collision energies spoil many a right compound's spectrum.
_WORST = math.log(0.25)
_KEY = ["feature_id", "compound_id", "adduct"]


def log_ratio(comparison: Comparison) -> float:
    """Natural log, against a compound whose spectrum is not known. Few peaks say little either way."""
    full = max(_SLOPE * (comparison.similarity - _EVEN_SIMILARITY), _WORST)
    peaks = comparison.matched_peaks if full > 0 else min(comparison.measured_peaks, comparison.library_peaks)
    return round(full * min(peaks / _TELLING_PEAKS, 1), 4)


read = partial(read_stage_table, schema=SPECTRAL_SCORES)


def weigh(problem: Problem, scores: pd.DataFrame, log: RunLog) -> dict[str, Floats]:
    return {"evidence_spectrum": spectrum_evidence(problem.candidates, scores)}


def spectrum_evidence(candidates: pd.DataFrame, scores: pd.DataFrame) -> Floats:
    """`evidence_spectrum`: each candidate's `log_ratio`, or 0 where there was nothing to compare."""
    rows = np.flatnonzero(candidates["feature_id"].isin(scores["feature_id"]) & (candidates["isotope"] == ""))
    known = scores.drop_duplicates(_KEY)[[*_KEY, "log_ratio"]]
    evidence = np.zeros(len(candidates))
    evidence[rows] = candidates[_KEY].iloc[rows].merge(known, how="left")["log_ratio"].fillna(0)
    return evidence
