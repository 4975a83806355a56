"""Classical over-representation, to set beside the probabilities."""

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control, hypergeom

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.pathways.model import Memberships

SEEN = 0.5


def enrichment(memberships: Memberships, observed: Floats) -> pd.DataFrame:
    """Each pathway's counts, its share of observed compounds, and Fisher's one-sided test.

    The test's universe is the measurable compounds of all the pathways.
    """

    def count(compounds: Flags) -> Ints:
        return np.bincount(
            memberships.pathway[compounds[memberships.compound]], minlength=memberships.pathway_count
        )

    is_measurable, is_seen = ~np.isnan(observed), observed >= SEEN
    measurable, seen = count(is_measurable), count(is_seen)
    tested = measurable > 0
    ratios, p_values, q_values = np.full((3, len(tested)), np.nan)
    if tested.any():
        ratios[tested] = seen[tested] / measurable[tested]
        p_values[tested] = hypergeom.sf(
            seen[tested] - 1, is_measurable.sum(), is_seen.sum(), measurable[tested]
        )
        q_values[tested] = false_discovery_control(p_values[tested].clip(0, 1))
    return pd.DataFrame(
        {
            "size": count(np.ones_like(is_seen)),
            "measurable": measurable,
            "observed": seen,
            "enrichment_ratio": ratios.round(4),
            "p_value": _significant(p_values),
            "q_value": _significant(q_values),
        }
    )


def _significant(values: Floats) -> list[float]:
    return [float(f"{value:.4g}") for value in values]
