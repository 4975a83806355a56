"""One molecule seen in both modes: a positive leading ion, and the negative main ion at the same time."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints
from mzbayes.matching.joint.coelution import WIDEST_GAP, chance_pairs, learn_coelution
from mzbayes.matching.joint.companions import WEAKEST_LINK
from mzbayes.matching.joint.kinship import Mode
from mzbayes.matching.joint.peaks import PeakIndex
from mzbayes.runlog import RunLog

USUAL_SHARE_IN_BOTH = 0.3
PSEUDO_MOLECULES = 10.0
LONGEST_DELAY = 60.0
FEWEST_FOR_DELAY = 8


def find_counterparts(positive: Mode, negative: Mode, leaders: pd.DataFrame, log: RunLog) -> pd.DataFrame:
    """Links like those of `find_companions`, for `leaders` with `feature`, `form` and neutral `mass`."""
    feature, mass = leaders["feature"].to_numpy(), leaders["mass"].to_numpy()
    belief = np.where(leaders["form"] == 0, positive.error.confidence[feature], 0.0)
    mz = mass + (negative.mz - negative.neutral_mass)[0]
    rt, spread = positive.peaks.rt[feature], positive.spread[feature]

    def search(window: float, delay: float) -> tuple[Ints, Ints, Floats]:
        index = PeakIndex(negative.mz, negative.peaks.rt, window)
        query, child = index.near(mz, negative.tolerance(mz, spread), rt + delay)
        return (
            query,
            child,
            negative.mass_density(child, mz[query], spread[query]) / negative.chance_density[child],
        )

    query, child, _ = search(LONGEST_DELAY, 0.0)
    gaps = (negative.peaks.rt[child] - rt[query])[belief[query] > 0.5]
    delay = float(np.median(gaps)) if len(gaps) >= FEWEST_FOR_DELAY else 0.0
    query, child, odds = search(WIDEST_GAP, delay)
    classes = positive.classes(positive.peaks.rows[feature[query]], negative.peaks.rows[child], delay)
    chance = chance_pairs(positive.classes.rt, positive.peaks.rows, negative.peaks.rows, delay)
    # Isomers make close masses at nearby times common, so only believed molecules teach the model.
    probes = odds * USUAL_SHARE_IN_BOTH * (belief[query] > 0.5)
    coelution = learn_coelution(classes, probes, positive.classes(*chance, delay), 10 * len(negative.peaks))
    odds = odds * coelution.density[classes]
    totals = np.bincount(query, odds * USUAL_SHARE_IN_BOTH, len(leaders))
    share = (belief @ (totals / (1 + totals)) + PSEUDO_MOLECULES * USUAL_SHARE_IN_BOTH) / (
        belief.sum() + PSEUDO_MOLECULES
    )
    log.estimates["both_polarities"] = {
        "delay_s": round(delay, 2),
        "share_in_both": round(share, 3),
        **coelution.summary(),
    }
    links = pd.DataFrame(
        {
            "parent": feature[query],
            "parent_form": leaders["form"].to_numpy()[query],
            "feature": child,
            "form": 0,
            "weight": odds * share,
            "expected_mz": mz[query],
            "mass_density": negative.mass_density(child, mz[query], spread[query]),
        }
    )
    return links[links["weight"] > WEAKEST_LINK].reset_index(drop=True)
