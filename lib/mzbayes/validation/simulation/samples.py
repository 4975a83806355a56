"""How the peaks' heights differ from sample to sample."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.settings.simulate import SimulateSettings
from mzbayes.validation.simulation.ionisation import DETECTION_LIMIT

_SHARED_FACTORS = 12


def sample_sheet(settings: SimulateSettings) -> pd.DataFrame:
    groups = min(settings.group_count, settings.sample_count)
    names = ["control", "treated"] if groups == 2 else [f"group{number + 1}" for number in range(groups)]
    group = pd.Series(np.array(names)[np.arange(settings.sample_count) * groups // settings.sample_count])
    replicate = (group.groupby(group).cumcount() + 1).astype(str)
    return pd.DataFrame({"sample": group + "_" + replicate, "group": group})


def intensities(
    peaks: pd.DataFrame,
    pathway: Ints,
    perturbed: Flags,
    sheet: pd.DataFrame,
    settings: SimulateSettings,
    random: np.random.Generator,
) -> Floats:
    """Peaks by samples, NaN where a peak is not found. `pathway` and `perturbed` describe the molecules.

    A family follows its compound's amount, and the compounds of one pathway move somewhat together.
    """
    molecules, count = len(pathway), len(peaks)
    factor = np.where(
        pathway >= 0, pathway + _SHARED_FACTORS, random.integers(_SHARED_FACTORS, size=molecules)
    )
    spread, shared = random.lognormal(np.log(0.4), 0.4, molecules), random.uniform(0, 0.8, molecules)
    effect = perturbed * np.log(settings.fold_change) * random.normal(1, 0.25, molecules)
    follows, response, height = (peaks[column].to_numpy() for column in ("follows", "response", "height"))
    # Isotopologues share their ion's own fluctuation, so they agree better than adducts do.
    ion = peaks.groupby(["follows", "polarity", "ion"]).ngroup().to_numpy()
    values = np.empty((count, len(sheet)), order="F")
    for column, changed in enumerate(sheet["group"] == sheet["group"].iloc[-1]):
        common = random.normal(size=factor.max(initial=0) + 1)[factor]
        amount = spread * (shared * common + np.sqrt(1 - shared**2) * random.normal(size=molecules))
        amount = np.append(amount + changed * effect + random.normal(0, 0.12), 0.0)
        level = np.where(
            follows >= 0,
            response * amount[follows] + random.normal(0, 0.1, count)[ion],
            random.normal(0, 0.3, count),
        )
        expected = height * np.exp(level)
        seen = expected * random.lognormal(0, 0.03 + 0.2 * np.sqrt(np.minimum(DETECTION_LIMIT / expected, 1)))
        found = (seen > 0.6 * DETECTION_LIMIT) & (random.random(count) >= settings.missing_share / 4)
        values[:, column] = np.where(found, seen.round(), np.nan)
    # A row is in a feature table because some sample had the peak.
    unseen = np.flatnonzero(np.isnan(values).all(axis=1))
    values[unseen, random.integers(len(sheet), size=len(unseen))] = height[unseen].round()
    return values
