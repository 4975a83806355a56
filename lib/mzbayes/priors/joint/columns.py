"""How the sampler is to read the joint model's priors."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Ints
from mzbayes.candidates import is_named

# The log weight of standing alone, for an ion that needs a parent.
NEEDS_PARENT = -50.0
# Evidence about one feature counts for every member of a family; the rest counts once, for its leader.
MEMBER_EVIDENCE = (
    "evidence_missing_isotope",
    "evidence_spectrum",
    "evidence_identity",
    "evidence_partial_identity",
)
# What `match` and `priors` hand on for the model's own use, and a reader of the results does not need.
WORKING_COLUMNS = (
    *("leading", "parent", "link_weight", "isotope_expected", "companions_expected", "features_per_ppm"),
    *("ppm_spread", "formula_class", "class_size", "repeat_factor"),
)


def molecules_of(candidates: pd.DataFrame) -> Ints:
    """What each candidate makes present, as a number: a listed structure, an unlisted formula, or -1."""
    names = ("listed " + candidates["structure"]).where(is_named(candidates), candidates["formula"])
    return pd.factorize(names.where(names != ""))[0].astype(np.int64)
