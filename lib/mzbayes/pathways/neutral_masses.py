"""From the ions of a feature table to neutral masses."""

from contextlib import suppress

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, pairs_within
from mzbayes.chemistry.ions import main_ion, parse_ion_form
from mzbayes.chemistry.isotopes import CARBON_13, CARBON_13_RATIO
from mzbayes.errors import InputError
from mzbayes.models.shared.forms import polarity_of
from mzbayes.pathways.observations import MassRange
from mzbayes.runlog import RunLog
from mzbayes.settings.pathways import MeasurementSettings

CO_ELUTION_SECONDS = 3.0
# No compound has more 13C than a hydrocarbon of its mass; the margin is for error in the heights.
_MOST_13C_PER_DALTON = 1.5 * CARBON_13_RATIO / 13


def neutral_masses(features: pd.DataFrame, ppm: float, log: RunLog) -> pd.DataFrame:
    """`feature_id`, `mass` and `polarity` of the features that are not 13C peaks of others.

    An ion is taken as protonated or deprotonated, unless its table calls it something else and a
    co-eluting ion of another form bears that out.
    """
    features = features[features["mz"].notna()]
    masses = _as_main_ions(features["mz"], features["polarity"])
    labelled = _as_labelled(features, masses)
    relabelled = np.abs(labelled - masses) > 1e-6
    relabelled[relabelled] = _borne_out(features, labelled, np.flatnonzero(relabelled), ppm)
    isotopes = _carbon_isotopes(features, ppm)
    if (features["polarity"] != "neutral").any():
        log.note(
            f"Ions were converted to neutral masses: {isotopes.sum():,} 13C peaks were left out, "
            f"{(relabelled & ~isotopes).sum():,} ions followed the table's adduct labels, and the rest were "
            "taken as [M+H]+ or [M-H]-."
        )
    table = pd.DataFrame(
        {
            "feature_id": features["id"],
            "mass": np.where(relabelled, labelled, masses),
            "polarity": features["polarity"],
        }
    )
    return table[~isotopes].reset_index(drop=True)


def measured_ranges(
    mz: "pd.Series[float]", polarity: "pd.Series[str]", settings: MeasurementSettings
) -> list[MassRange]:
    """For each polarity, the neutral masses whose main ion could have been measured."""
    lowest, highest = settings.lowest_mass, settings.highest_mass
    extremes = pd.Series(_as_main_ions(mz, polarity)).groupby(polarity.to_numpy()).agg(["min", "max"])
    return [
        (low if lowest is None else lowest, high if highest is None else highest)
        for low, high in extremes.to_numpy().tolist()
    ]


def _as_main_ions(mz: "pd.Series[float]", polarity: "pd.Series[str]") -> Floats:
    shifts = {name: main_ion(name).mass_shift for name in polarity.unique()}
    return np.asarray(mz.to_numpy() - polarity.map(shifts).to_numpy(np.float64))


def _as_labelled(features: pd.DataFrame, otherwise: Floats) -> Floats:
    masses, mz = otherwise.copy(), features["mz"].to_numpy()
    labels = features["polarity"] + " " + features["source_adduct"]
    for label, rows in labels.groupby(labels).indices.items():
        polarity, *words = str(label).split()
        with suppress(InputError):
            if words and polarity_of(form := parse_ion_form(words[0])) == polarity:
                masses[rows] = (mz[rows] * form.divisor - form.mass_shift) / form.multimer
    return masses


def _borne_out(features: pd.DataFrame, masses: Floats, rows: np.ndarray, ppm: float) -> Flags:
    width = np.abs(masses[rows]) * ppm * 1e-6
    asked, other = pairs_within(masses[rows] - width, masses[rows] + width, masses)
    mz = features["mz"].to_numpy()
    partners = _co_elute(features, rows[asked], other) & (np.abs(mz[rows[asked]] - mz[other]) > 0.5)
    return np.bincount(asked[partners], minlength=len(rows)) > 0


def _carbon_isotopes(features: pd.DataFrame, ppm: float) -> Flags:
    mz, height = features["mz"].to_numpy(), features["intensity"].to_numpy()
    width = mz * ppm * 1e-6
    heavy, light = pairs_within(mz - CARBON_13 - width, mz - CARBON_13 + width, mz)
    plausible = height[heavy] <= height[light] * mz[light] * _MOST_13C_PER_DALTON
    found = heavy[plausible & _co_elute(features, heavy, light)]
    return np.bincount(found, minlength=len(mz)) > 0


def _co_elute(features: pd.DataFrame, one: np.ndarray, other: np.ndarray) -> Flags:
    rt, polarity = features["rt"].to_numpy(), pd.factorize(features["polarity"])[0]
    return np.asarray(
        (np.abs(rt[one] - rt[other]) <= CO_ELUTION_SECONDS) & (polarity[one] == polarity[other])
    )
