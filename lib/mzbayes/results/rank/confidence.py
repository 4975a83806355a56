"""How far each best annotation can be trusted: its q-value and its level of identification."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.priors.spectra import LIBRARY_MATCH
from mzbayes.tables.candidates import LIKELY, is_named


def expected_errors(probabilities: Floats, called: Flags) -> Floats:
    """The expected share of errors among the calls that are at least as probable; NaN where none is made."""
    errors = 1 - probabilities[called]
    ordered = np.sort(errors)
    counts = np.searchsorted(ordered, errors, side="right")
    values = np.full(len(probabilities), np.nan)
    values[called] = np.maximum(np.cumsum(ordered)[counts - 1] / counts, 0)
    return values


def msi_levels(best: pd.DataFrame, clear_probability: float) -> Ints:
    """The Metabolomics Standards Initiative's levels, from 1 (identified) to 4 (unknown)."""

    def evidence(name: str) -> Floats:
        return best[name].to_numpy(float) if name in best else np.zeros(len(best))

    named = is_named(best)
    clear = named & (best["structure_probability"].to_numpy() >= clear_probability)
    confirmed = evidence("evidence_identity") > 0
    standard, spectrum = evidence("evidence_standard") > 0, evidence("evidence_spectrum") >= LIBRARY_MATCH
    described = named | (best["ion_formula"] != "").to_numpy()
    return np.select(
        [
            clear & (confirmed | (standard & spectrum)),
            clear & (standard | spectrum),
            described & (best["formula_probability"].to_numpy() >= LIKELY),
        ],
        [1, 2, 3],
        4,
    )
