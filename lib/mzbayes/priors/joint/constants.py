"""What the joint model's priors and its sampler agree on."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.candidates import is_named

# The odds that a listed compound, once present, is at another time too: a split peak, or a stereoisomer.
SECOND_TIME = 0.15
# A formula that has one unlisted isomer in a table is this many times as likely to have another.
FURTHER_ISOMER = 2.5
# The log weight of standing alone, for an ion that needs a parent.
NEEDS_PARENT = -50.0
# Evidence about one feature counts for every member of a family; the rest counts once, for its leader.
MEMBER_EVIDENCE = (
    "evidence_missing_isotope",
    "evidence_spectrum",
    "evidence_identity",
    "evidence_partial_identity",
)


def molecules_of(candidates: pd.DataFrame) -> Ints:
    """What each candidate makes present, as a number: a listed structure, an unlisted formula, or -1."""
    structure = pd.factorize(candidates["structure"].where(is_named(candidates)))[0]
    formula = pd.factorize(candidates["formula"].where(candidates["formula"] != ""))[0]
    return np.select([structure >= 0, formula >= 0], [structure, formula + structure.max() + 1], -1)


def repeat_factors(rates: Floats, unlisted: Flags) -> Floats:
    """What multiplies a molecule's rate at each time after its first."""
    return np.where(unlisted, FURTHER_ISOMER / (1 + FURTHER_ISOMER * rates), SECOND_TIME / (0.3 + rates))
