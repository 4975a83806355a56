"""What the instrument adds to the true peaks: noise, merged peaks and mass error."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, pairs_within
from mzbayes.settings.simulate import SimulateSettings
from mzbayes.validation.simulation.chromatography import VOID
from mzbayes.validation.simulation.ionisation import DETECTION_LIMIT, SCAN_RANGE

UNRESOLVED_SECONDS = 3.0
_SHOULDER_SHARE, _ORGANIC_SHARE = 0.1, 0.6


def resolved(peaks: pd.DataFrame, settings: SimulateSettings) -> pd.DataFrame:
    """Without the peaks that lie buried under a stronger one."""
    mz, rt, height = (peaks[column].to_numpy() for column in ("mz", "rt", "height"))
    width = mz / settings.resolving_power
    one, other = pairs_within(mz - width, mz + width, mz)
    polarity = pd.factorize(peaks["polarity"])[0]
    buried = (
        (height[one] < height[other])
        & (np.abs(rt[one] - rt[other]) < UNRESOLVED_SECONDS)
        & (polarity[one] == polarity[other])
    )
    return peaks.drop(index=peaks.index[one[buried]]).reset_index(drop=True)


def noise_peaks(
    count: int, real: pd.DataFrame, settings: SimulateSettings, random: np.random.Generator
) -> pd.DataFrame:
    """Background with the mass defect of organic ions or with any, and side lobes of strong peaks."""
    mz = random.lognormal(np.log(260), 0.6, count) + SCAN_RANGE[0]
    mz = np.where(mz < SCAN_RANGE[1] - 2, mz, random.uniform(SCAN_RANGE[0] + 1, SCAN_RANGE[1] - 2, count))
    organic = np.ceil(mz) * (1 + random.normal(4.5e-4, 2.5e-4, count))
    times = np.where(
        random.random(count) < 0.15, VOID * random.lognormal(0, 0.08, count), random.uniform(VOID, 1, count)
    )
    noise = pd.DataFrame(
        {
            "mz": np.where(random.random(count) < _ORGANIC_SHARE, organic, mz),
            "rt": times * settings.run_time,
            "height": DETECTION_LIMIT * (1 + random.lognormal(0, 1.4, count)),
            "polarity": random.choice(settings.polarities, count),
            "molecule": -1,
            "follows": -1,
            "ion": 0,
            "response": 1.0,
        }
    )
    strong = real[real["height"] > 300 * DETECTION_LIMIT]
    lobes = min(int(count * _SHOULDER_SHARE), 2 * len(strong))
    parents = strong.iloc[random.integers(len(strong) or 1, size=lobes)]
    distance = random.choice([-1, 1], lobes) * random.uniform(2, 12, lobes) / settings.resolving_power
    shoulders = parents[list(noise)].assign(
        mz=parents["mz"] * (1 + distance),
        height=parents["height"] * random.uniform(0.004, 0.02, lobes),
        molecule=-1,
    )
    return pd.concat([noise.iloc[lobes:], shoulders], ignore_index=True)


def mass_errors(peaks: pd.DataFrame, settings: SimulateSettings, random: np.random.Generator) -> Floats:
    """In ppm: each polarity's own smooth drift, and heavy-tailed scatter that grows for weak, light ions."""
    mz, rt, height = (peaks[column].to_numpy() for column in ("mz", "rt", "height"))
    polarity = (peaks["polarity"] == "negative").to_numpy(np.int64)
    offset, slope, bend, wave = random.normal(0, [0.8, 0.5, 0.8, 0.3], (2, 4))[polarity].T
    phase = random.uniform(0, 2 * np.pi, 2)[polarity]
    drift = (
        offset
        + slope * np.log(mz / 250)
        + bend * np.exp((SCAN_RANGE[0] - mz) / 50)
        + wave * np.sin(phase + 4 * rt / settings.run_time)
    )
    scatter = 0.12 * np.sqrt((1 + 4 * DETECTION_LIMIT / height) * (1 + (80 / mz) ** 2))
    return np.asarray(settings.drift * drift + settings.ppm * scatter * random.standard_t(4, len(mz)))
