"""Isotopologues beside their monoisotopic ion, and whether this table keeps such peaks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, pairs_equal
from mzbayes.candidates import combined_codes
from mzbayes.chemistry.formula import parse_formula
from mzbayes.chemistry.isotopes import isotopologues
from mzbayes.matching.joint.companions import WEAKEST_LINK
from mzbayes.matching.joint.kinship import CARBON_13, Mode
from mzbayes.matching.joint.mass_error import student

# For an ion of unknown formula: the shift, the usual ratio to the monoisotopic peak (0 where it follows
# from the mass), and the share of ions that have the element.
USUAL_PEAKS = {
    "13C": (CARBON_13, 0.0, 1.0),
    "13C2": (2 * CARBON_13, 0.0, 1.0),
    "13C3": (3 * CARBON_13, 0.0, 1.0),
    "15N": (0.997035, 0.007, 0.5),
    "18O": (2.004245, 0.01, 0.9),
    "34S": (1.995796, 0.05, 0.12),
    "37Cl": (1.997050, 0.4, 0.05),
    "37Cl2": (3.994100, 0.15, 0.02),
    "41K": (1.998119, 0.08, 0.05),
    "81Br": (1.997952, 1.0, 0.004),
    "29Si": (0.999568, 0.15, 0.01),
    "30Si": (1.996844, 0.1, 0.01),
    "13C 34S": (2.999151, 0.01, 0.12),
    "13C 37Cl": (3.000405, 0.05, 0.05),
}
# A peak with two heavy atoms is weaker than the one with the first, so it cannot be there without it.
NEEDS = {"13C2": "13C", "13C3": "13C2", "37Cl2": "37Cl", "13C 34S": "34S", "13C 37Cl": "37Cl"}
CARBON_13_PER_DALTON = 0.00052
USUAL_RATIO_SPREAD = 0.4
MULTIPLY_CHARGED_SHARE = 0.03
# Daltons: the true resolution is not known, so neither is exactly which lines merge.
CENTROID_SPREAD = 0.00015
# A saturated parent makes its isotope peaks seem higher, but hardly by more than this, as a logarithm.
HIGHEST_MISFIT = 1.2
WEAKEST_PEAK = 0.002
USUAL_KEPT = 0.4
MOST_KEPT = 0.9
PSEUDO_IONS = 4.0
BANDS = 6
# The share of unexplained features that are noise, and so have no isotope peaks.
NOISE_SHARE = 0.3


@dataclass(frozen=True)
class IsotopeHabits:
    """The share of isotope peaks that the table holds, by expected log intensity; their ratios' spread."""

    levels: Floats
    shares: Floats
    ratio_spread: float

    def kept(self, log_intensity: Floats) -> Floats:
        return np.nan_to_num(
            np.interp(log_intensity, self.levels, self.shares), nan=float(self.shares.mean())
        )

    def summary(self) -> dict[str, Any]:
        return {
            "expected_intensity": np.exp(self.levels).round(),
            "share_kept": self.shares.round(3),
            "log_ratio_spread": round(self.ratio_spread, 3),
        }


def usual_ratio(label: str, mass: Floats) -> Floats:
    first = CARBON_13_PER_DALTON * mass
    return {"13C": first, "13C2": first**2 / 2, "13C3": first**3 / 6}.get(
        label, np.full_like(mass, USUAL_PEAKS[label][1])
    )


def learn_habits(mode: Mode, carbons: Floats) -> IsotopeHabits:
    """From the 13C peaks of well-known main ions, whose numbers of `carbons` are known."""
    peaks, confidence = mode.peaks, mode.error.confidence
    parents = np.flatnonzero((confidence > 0.1) & (carbons > 0) & np.isfinite(peaks.log_intensity + peaks.rt))
    if not len(parents):
        return IsotopeHabits(np.zeros(1), np.array([USUAL_KEPT if np.isfinite(peaks.rt).any() else 0.0]), 0.2)
    level = peaks.log_intensity[parents] + np.log(0.0108 * carbons[parents])
    query, child, odds = mode.partners(parents, mode.mz[parents] + CARBON_13, mode.spread[parents])
    misfit = peaks.log_intensity[child] - level[query]
    weights = odds * _ratio_odds(mode, child, misfit, 0.3) * USUAL_KEPT
    totals = np.bincount(query, weights, len(parents))
    seen, belief = totals / (1 + totals), confidence[parents]
    overall = (belief @ seen + PSEUDO_IONS * USUAL_KEPT) / (belief.sum() + PSEUDO_IONS)
    edges = np.quantile(level, np.linspace(0, 1, BANDS + 1)[1:-1] ** 0.7)
    band = np.unique(np.searchsorted(edges, level), return_inverse=True)[1]
    ions = np.bincount(band, belief)
    shares = (np.bincount(band, belief * seen) + overall) / (ions + 1)
    sure = (weights > 20) & (belief[query] > 0.5)
    spread = 1.3 * np.median(np.abs(np.append(misfit[sure], [0.15] * 9)))
    levels = np.bincount(band, belief * level) / ions
    return IsotopeHabits(levels, np.minimum(shares, MOST_KEPT), float(np.clip(spread, 0.08, 0.4)))


def find_isotope_peaks(
    mode: Mode, habits: IsotopeHabits, ions: pd.DataFrame, resolution: float
) -> pd.DataFrame:
    """For `ions` (`feature`, `ion_formula`, `charges`), their isotopologues: the ion's row as `parent`, the
    `feature`, `isotope`, `shift` in m/z, `abundance` and the link's `weight`."""
    feature, charges = ions["feature"].to_numpy(), ions["charges"].to_numpy()
    has_formula = (ions["ion_formula"] != "").to_numpy()
    usual = _usual_peaks(mode, habits)
    # Only ions with something beside them are worth an exact pattern.
    promising = np.isin(feature * 10 + charges, usual["parent"] * 10 + usual["charges"])
    exact = _exact_peaks(mode, habits, ions[has_formula & promising], resolution)
    plain = np.flatnonzero(~has_formula)
    usual = usual[usual["weight"] > WEAKEST_LINK].sort_values("weight", ascending=False, kind="stable")
    usual = usual.drop_duplicates(["parent", "feature"])
    ion, link = pairs_equal(feature[plain], usual["parent"].to_numpy())
    guessed = usual.iloc[link].assign(parent=ions.index[plain[ion]]).drop(columns="charges")
    return pd.concat([exact, guessed], ignore_index=True)


def _usual_peaks(mode: Mode, habits: IsotopeHabits) -> pd.DataFrame:
    everyone = np.arange(len(mode.peaks))
    found: dict[tuple[str, int], pd.DataFrame] = {}
    for label, (shift, _, share) in USUAL_PEAKS.items():
        for charges in (1, 2, 3) if label in ("13C", "13C2") else (1,):
            asked = np.unique(found[NEEDS[label], charges]["parent"]) if label in NEEDS else everyone
            spread = np.hypot(mode.spread[asked], 2 * CENTROID_SPREAD)
            query, child, odds = mode.partners(asked, mode.mz[asked] + shift / charges, spread)
            parent = asked[query]
            ratio = usual_ratio(label, mode.mz[parent] * charges)
            level = mode.peaks.log_intensity[parent] + np.log(ratio)
            kept = (
                habits.kept(level)
                * (1 - NOISE_SHARE)
                * share
                * (MULTIPLY_CHARGED_SHARE if charges > 1 else 1)
            )
            width = USUAL_RATIO_SPREAD * (1 if label == "13C" else 2)
            weight = (
                odds
                * kept
                / (1 - kept)
                * _ratio_odds(mode, child, mode.peaks.log_intensity[child] - level, width)
            )
            columns = {"parent": parent, "feature": child, "isotope": label, "shift": shift / charges}
            links = pd.DataFrame(columns | {"abundance": ratio, "weight": weight, "charges": charges})
            found[label, charges] = links[weight / share > WEAKEST_LINK / 5]
    return pd.concat(found.values(), ignore_index=True)


def _exact_peaks(mode: Mode, habits: IsotopeHabits, ions: pd.DataFrame, resolution: float) -> pd.DataFrame:
    codes = combined_codes(ions["feature"].to_numpy(), ions["ion_formula"], ions["charges"].to_numpy())
    distinct = ions.iloc[np.unique(codes, return_index=True)[1]]
    formula, texts = pd.factorize(distinct["ion_formula"])
    lines = [
        (number, peak.label, peak.mass_shift, peak.abundance)
        for number, text in enumerate(texts.tolist())
        for peak in isotopologues(parse_formula(text), resolution, WEAKEST_PEAK)
    ]
    pattern = pd.DataFrame(lines, columns=["formula", "isotope", "shift", "abundance"])
    pattern = pattern.astype({"formula": int, "isotope": str, "shift": float, "abundance": float})
    ion, line = pairs_equal(formula, pattern["formula"].to_numpy())
    parent = distinct["feature"].to_numpy()[ion]
    shift = pattern["shift"].to_numpy()[line] / distinct["charges"].to_numpy()[ion]
    query, child, odds = mode.partners(
        parent, mode.mz[parent] + shift, np.hypot(mode.spread[parent], CENTROID_SPREAD)
    )
    links = pattern.iloc[line[query], 1:].assign(feature=child, shift=shift[query], ion=ion[query])
    level = mode.peaks.log_intensity[parent[query]] + np.log(links["abundance"].to_numpy())
    kept = habits.kept(level)
    width = habits.ratio_spread * np.where(links["isotope"] == "13C", 1.0, 2.0)
    links["weight"] = (
        odds * kept / (1 - kept) * _ratio_odds(mode, child, mode.peaks.log_intensity[child] - level, width)
    )
    links = links[links["weight"] > WEAKEST_LINK].sort_values("weight", ascending=False, kind="stable")
    links = links.drop_duplicates(["ion", "feature"])
    row, link = pairs_equal(codes, links["ion"].to_numpy())
    return links.iloc[link].drop(columns="ion").assign(parent=ions.index[row])


def _ratio_odds(mode: Mode, child: Ints, misfit: Floats, spread: Floats | float) -> Floats:
    """Weak peaks are measured badly, and mostly too low, so a share of them may be far off."""
    density = 0.9 * student(misfit, spread) + 0.1 * student(misfit + 0.3, 0.7)
    density *= np.exp(-2 * np.maximum(misfit - HIGHEST_MISFIT, 0) ** 2)
    return np.nan_to_num(density / mode.peaks.intensity_density[child], nan=1.0)
