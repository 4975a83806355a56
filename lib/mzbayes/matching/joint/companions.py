"""Adducts, fragments and multimers beside a leading ion, and how often this table has each."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtr

from mzbayes.arrays import Floats, Ints
from mzbayes.chemistry.ion_catalogue import CatalogueEntry
from mzbayes.chemistry.ions import IonForm
from mzbayes.matching.joint.kinship import Mode
from mzbayes.matching.joint.mass_error import student
from mzbayes.matching.joint.peaks import Peaks

# A companion's log intensity over its leader's.
USUAL_LOG_RATIO = -1.7
LOG_RATIO_SPREAD = 1.5
PSEUDO_SIGHTINGS = 1.0
WEAKEST_LINK = 0.2
ROUNDS = 15


def find_companions(
    mode: Mode, forms: Sequence[CatalogueEntry], leaders: pd.DataFrame
) -> tuple[pd.DataFrame, Floats]:
    """Links from a `parent` feature in `parent_form` to a `feature` in a later `form`, with their `weight`
    and the `expected_mz`; and each form's learned frequency. `leaders` has `feature` and `form` (numbers)."""
    feature, leading = leaders["feature"].to_numpy(), leaders["form"].to_numpy()
    multimer, shift, divisor = form_terms([entry.form for entry in forms])
    mass = (mode.mz[feature] * divisor[leading] - shift[leading]) / multimer[leading]
    spread = mode.spread[feature] * divisor[leading] / multimer[leading]
    found = []
    for number, entry in enumerate(forms):
        asked = np.flatnonzero(leading < number)
        mz = (multimer[number] * mass[asked] + shift[number]) / divisor[number]
        uncertainty = spread[asked] * multimer[number] / divisor[number]
        query, child, odds = mode.partners(feature[asked], mz, uncertainty)
        parent = feature[asked[query]]
        odds = odds * _intensity_odds(mode, parent, child)
        columns = {"parent": parent, "parent_form": leading[asked[query]], "feature": child, "form": number}
        links = pd.DataFrame(columns | {"weight": odds, "expected_mz": mz[query]})
        links["mass_density"] = mode.mass_density(child, mz[query], uncertainty[query])
        found.append(links[odds * max(entry.following * 10, 0.5) > WEAKEST_LINK])
    links = pd.concat(found, ignore_index=True)
    frequencies = _frequencies(mode, links, np.array([entry.following for entry in forms]))
    links["weight"] *= frequencies[links["form"]]
    worthwhile = links["weight"] > WEAKEST_LINK * (1 + mode.error.odds[links["feature"]] / 10)
    return links[worthwhile].reset_index(drop=True), frequencies


def form_terms(forms: Sequence[IonForm]) -> Floats:
    """Three rows, so that m/z = (first * mass + second) / third."""
    return np.array([(form.multimer, form.mass_shift, form.divisor) for form in forms], float).T


def visibility(peaks: Peaks) -> Floats:
    """The chance that a companion of each feature would be strong enough to be in the table."""
    margin = (peaks.log_intensity + USUAL_LOG_RATIO - peaks.detection_limit) / LOG_RATIO_SPREAD
    return np.where(np.isfinite(peaks.rt), np.nan_to_num(ndtr(margin), nan=1.0), 0.0)


def _intensity_odds(mode: Mode, parent: Ints, child: Ints) -> Floats:
    peaks = mode.peaks
    ratio = peaks.log_intensity[child] - peaks.log_intensity[parent]
    return np.nan_to_num(
        student(ratio - USUAL_LOG_RATIO, LOG_RATIO_SPREAD) / peaks.intensity_density[child], nan=1.0
    )


def _frequencies(mode: Mode, links: pd.DataFrame, usual: Floats) -> Floats:
    """Sightings beside well-known main ions, over how many of those were strong enough to show one."""
    peaks, confidence = mode.peaks, mode.error.confidence
    chances = float((confidence * visibility(peaks)).sum())
    main = links[links["parent_form"] == 0]
    parent, child, form = (main[name].to_numpy() for name in ("parent", "feature", "form"))
    frequencies, usual = usual, np.maximum(usual, 1e-6)
    for _ in range(ROUNDS):
        weights = main["weight"].to_numpy() * frequencies[form]
        rivalry = 1 + mode.error.odds[child] + np.bincount(child, weights, len(peaks))[child]
        sightings = np.bincount(form, confidence[parent] * weights / rivalry, len(usual))
        frequencies = (sightings + PSEUDO_SIGHTINGS) / (chances + PSEUDO_SIGHTINGS / usual)
    return np.asarray(frequencies)
