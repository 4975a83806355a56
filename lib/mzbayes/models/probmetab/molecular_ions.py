"""ProbMetab's first step: features reduce to one molecular ion for each molecule.

CAMERA's labels, or another program's, say which peaks belong together; the masses must bear them out.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, pairs_equal, pairs_within
from mzbayes.chemistry.ions import IonForm, main_ion, parse_ion_form
from mzbayes.chemistry.isotopes import CARBON_13
from mzbayes.errors import InputError
from mzbayes.models.shared.forms import polarity_of
from mzbayes.tables.candidates import combined_codes

# What one more neutron can add, from 15N to 2H.
NEUTRON_STEPS = (0.9970, 1.0063)
_CAMERA_ISOTOPE = r"^\[(?P<cluster>\d+)\]\[M(?:\+(?P<step>\d))?\](?P<charge>[1-9])?[+-]"
_DOUBLY_CHARGED = {"positive": "[M+2H]2+", "negative": "[M-2H]2-"}


@dataclass(frozen=True)
class Reduction:
    """For each feature: the row that it depends on, or -1 for a molecular ion; whether it is an isotope
    peak of that row; and its ion form, empty where nothing says that it is not the main ion."""

    parent: Ints
    is_isotope: np.ndarray
    form: "pd.Series[str]"


def reduce_features(features: pd.DataFrame, tolerance: Floats) -> Reduction:
    """`tolerance` is each feature's, in daltons."""
    labels = features["source_isotope"].str.extract(_CAMERA_ISOTOPE).astype(float)
    if labels["cluster"].notna().any():
        parent, charge = _labelled_isotopes(features, labels, tolerance)
    else:
        parent, charge = _carbon_isotopes(features, tolerance)
    is_isotope = parent >= 0
    forms = [
        _stated_form(text, polarity) or _default_form(polarity, size)
        for text, polarity, size in zip(features["source_adduct"], features["polarity"], charge, strict=True)
    ]
    leader = _leaders(features, forms, tolerance, np.flatnonzero(~is_isotope))
    has_partner = np.bincount(leader)[leader] > 1
    kept = [
        form if partnered else _default_form(polarity, size)
        for form, partnered, polarity, size in zip(
            forms, has_partner, features["polarity"], charge, strict=True
        )
    ]
    texts = ["" if form == main_ion(polarity_of(form)) else str(form) for form in kept]
    parent = np.where(leader != np.arange(len(leader)), leader, parent)
    return Reduction(parent, is_isotope, pd.Series(texts, dtype=str))


def _labelled_isotopes(features: pd.DataFrame, labels: pd.DataFrame, tolerance: Floats) -> tuple[Ints, Ints]:
    mz, cluster = (
        features["mz"].to_numpy(),
        combined_codes(features["polarity"], labels["cluster"].fillna(-1).to_numpy()),
    )
    step, charge = labels["step"].fillna(0).to_numpy(), labels["charge"].fillna(1).to_numpy(np.int64)
    heavy, light = np.flatnonzero(step > 0), np.flatnonzero(labels["cluster"].notna() & (step == 0))
    left, right = pairs_equal(cluster[heavy], cluster[light])
    child, parent = heavy[left], light[right]
    gap, slack = (mz[child] - mz[parent]) * charge[child], tolerance[child] * charge[child]
    fits = (gap >= step[child] * NEUTRON_STEPS[0] - slack) & (gap <= step[child] * NEUTRON_STEPS[1] + slack)
    parents, charges = np.full(len(mz), -1), np.ones(len(mz), np.int64)
    parents[child[fits]], charges[parent[fits]] = parent[fits], charge[child[fits]]
    return parents, charges


def _carbon_isotopes(features: pd.DataFrame, tolerance: Floats) -> tuple[Ints, Ints]:
    """Without labels: a weaker peak one 13C above another of its group."""
    places, intensity = _places(features, features["mz"].to_numpy()), features["intensity"].to_numpy()
    is_ion = (features["polarity"] != "neutral").to_numpy()
    parents, charges = np.full(len(places), -1), np.ones(len(places), np.int64)
    for charge in (1, 2):
        below = places - CARBON_13 / charge
        child, parent = pairs_within(below - tolerance, below + tolerance, places)
        fits = is_ion[child] & (intensity[child] < intensity[parent])
        parents[child[fits]], charges[parent[fits]] = parent[fits], charge
    while (chained := np.flatnonzero((parents >= 0) & (parents[parents] >= 0))).size:
        parents[chained] = parents[parents[chained]]
    return parents, charges


def _leaders(features: pd.DataFrame, forms: list[IonForm], tolerance: Floats, rows: Ints) -> Ints:
    """Ions of one group and neutral mass follow the main ion, or else the most intense of them."""
    masses = np.array([form.neutral_mass(mz) for form, mz in zip(forms, features["mz"], strict=True)])
    is_main = np.array([form == main_ion(polarity_of(form)) for form in forms])
    rows = rows[np.lexsort((-features["intensity"].fillna(0).to_numpy()[rows], ~is_main[rows]))]
    places, slack = _places(features, masses)[rows], 2 * tolerance[rows]
    follower, leader = pairs_within(places - slack, places + slack, places)
    form = combined_codes(pd.Series(list(map(str, forms)), dtype=str))[rows]
    differs = form[follower] != form[leader]
    first = np.arange(len(rows))
    np.minimum.at(first, follower[differs], leader[differs])
    while (first[first] != first).any():
        first = first[first]
    leaders = np.arange(len(features))
    leaders[rows] = rows[first]
    return leaders


def _places(features: pd.DataFrame, masses: Floats) -> Floats:
    """Masses on one axis, on which each co-elution group of each polarity has a stretch of its own."""
    groups = combined_codes(features["polarity"], features["group"].to_numpy())
    return np.asarray(groups * (2 * np.abs(masses).max() + 10) + masses)


def _default_form(polarity: str, charge: int) -> IonForm:
    return parse_ion_form(_DOUBLY_CHARGED[polarity]) if charge == 2 else main_ion(polarity)


def _stated_form(label: str, polarity: str) -> IonForm | None:
    """The first of CAMERA's suggestions, as in `[M+Na]+ 180.063 [M+H]+ 202.045`."""
    try:
        form = parse_ion_form(label.split()[0]) if label.strip() else None
    except InputError:
        return None
    return form if form and polarity_of(form) == polarity else None
