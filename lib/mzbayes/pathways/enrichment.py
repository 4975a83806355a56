"""Classical over-representation, to set beside the probabilities."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.pathways.model import Memberships
from mzbayes.statistics.significance import benjamini_hochberg, hypergeometric_tail, rounded
from mzbayes.tables.candidates import LIKELY


def enrichment(memberships: Memberships, observed: Floats) -> pd.DataFrame:
    """Each pathway's counts, its share of observed compounds, and Fisher's one-sided test.

    The test's universe is the measurable compounds of all the pathways.
    """

    def count(compounds: Flags) -> Ints:
        return np.bincount(
            memberships.pathway[compounds[memberships.compound]], minlength=memberships.pathway_count
        )

    is_measurable, is_seen = ~np.isnan(observed), observed >= LIKELY
    measurable, seen = count(is_measurable), count(is_seen)
    tested = measurable > 0
    ratios = seen / np.where(tested, measurable, np.nan)
    p_values = np.where(
        tested, hypergeometric_tail(seen, measurable, int(is_seen.sum()), int(is_measurable.sum())), np.nan
    )
    return pd.DataFrame(
        {
            "size": count(np.ones_like(is_seen)),
            "measurable": measurable,
            "observed": seen,
            "enrichment_ratio": ratios.round(4),
            "p_value": rounded(p_values, 4),
            "q_value": rounded(benjamini_hochberg(p_values), 4),
        }
    )
