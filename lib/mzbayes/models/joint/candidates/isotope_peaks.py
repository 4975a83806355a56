"""Isotopologues beside their monoisotopic ion, and whether this table keeps such peaks."""

from dataclasses import dataclass
from math import factorial
from typing import Any

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, pairs_equal, texts_at
from mzbayes.chemistry.compositions import Elements
from mzbayes.chemistry.isotopes import CARBON_13, CARBON_13_RATIO, isotope_patterns
from mzbayes.models.joint.instrument.acquisition import Acquisition
from mzbayes.models.joint.parameters import GuessedPeak
from mzbayes.models.shared.student import student
from mzbayes.tables.candidates import LIKELY, combined_codes

# Peaks of so many 13C atoms, and the charges at which they are sought beside an ion of unknown formula.
CARBON_PEAKS = {"13C": (1, 2, 3), "13C2": (1, 2, 3), "13C3": (1,)}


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


def learn_habits(run: Acquisition, carbons: Floats) -> IsotopeHabits:
    """From the 13C peaks of well-known main ions, whose numbers of `carbons` are known."""
    peaks, confidence, given = run.peaks, run.error.confidence, run.parameters.isotopes
    measured = np.isfinite(peaks.log_intensity + peaks.rt)
    parents = np.flatnonzero((confidence > given.least_confidence) & (carbons > 0) & measured)
    if not len(parents):
        kept = given.usual_kept if np.isfinite(peaks.rt).any() else 0.0
        return IsotopeHabits(np.zeros(1), np.array([kept]), given.usual_ratio_spread)
    level = peaks.log_intensity[parents] + np.log(CARBON_13_RATIO * carbons[parents])
    query, child, odds = run.partners(parents, run.mz[parents] + CARBON_13, run.spread[parents])
    misfit = peaks.log_intensity[child] - level[query]
    weights = odds * _ratio_odds(run, child, misfit, given.search_ratio_spread) * given.usual_kept
    totals = np.bincount(query, weights, len(parents))
    seen, belief = totals / (1 + totals), confidence[parents]
    overall = (belief @ seen + given.pseudo_ions * given.usual_kept) / (belief.sum() + given.pseudo_ions)
    edges = np.quantile(level, np.linspace(0, 1, given.bands + 1)[1:-1] ** given.band_skew)
    band = np.unique(np.searchsorted(edges, level), return_inverse=True)[1]
    ions = np.bincount(band, belief)
    shares = np.minimum((np.bincount(band, belief * seen) + overall) / (ions + 1), given.most_kept)
    sure = (weights > given.sure_odds) & (belief[query] > LIKELY)
    misfits = np.abs(np.append(misfit[sure], [given.usual_misfit] * given.pseudo_misfits))
    spread = np.clip(given.misfit_to_spread * np.median(misfits), *given.ratio_spread_range)
    return IsotopeHabits(np.bincount(band, belief * level) / ions, shares, float(spread))


def expected_carbon_peaks(
    run: Acquisition, habits: IsotopeHabits, ions: pd.DataFrame, carbons: Floats
) -> Floats:
    """The chance that the table holds each ion's 13C peak."""
    given, feature, guessed = run.parameters.isotopes, ions["feature"].to_numpy(), ions["ion_formula"] == ""
    ratio = np.where(guessed, given.carbon_13_per_dalton * run.mz[feature], CARBON_13_RATIO * carbons)
    kept = habits.kept(run.peaks.log_intensity[feature] + np.log(np.where(ratio > 0, ratio, 1.0)))
    return np.asarray(kept * np.where(guessed, 1 - given.noise_share, carbons > 0))


def find_isotope_peaks(
    run: Acquisition, habits: IsotopeHabits, ions: pd.DataFrame, resolution: float
) -> pd.DataFrame:
    """For `ions` (`feature`, `ion_formula`, `charges`), their isotopologues: the ion's row as `parent`, the
    `feature`, `isotope`, `shift` in m/z, `abundance` and the link's `weight`."""
    feature, charges = ions["feature"].to_numpy(), ions["charges"].to_numpy()
    has_formula = (ions["ion_formula"] != "").to_numpy()
    usual = _usual_peaks(run, habits)
    # Only ions with something beside them are worth an exact pattern.
    promising = np.isin(feature * 10 + charges, usual["parent"] * 10 + usual["charges"])
    exact = _exact_peaks(run, habits, ions[has_formula & promising], resolution)
    plain = np.flatnonzero(~has_formula)
    usual = usual[usual["weight"] > run.parameters.families.weakest_link].sort_values(
        "weight", ascending=False, kind="stable"
    )
    usual = usual.drop_duplicates(["parent", "feature"])
    ion, link = pairs_equal(feature[plain], usual["parent"].to_numpy())
    guessed = usual.iloc[link].assign(parent=ions.index[plain[ion]]).drop(columns="charges")
    return pd.concat([exact, guessed], ignore_index=True)


def _usual_peaks(run: Acquisition, habits: IsotopeHabits) -> pd.DataFrame:
    """The peaks that each feature could have, whatever its formula."""
    given, height = run.parameters.isotopes, run.peaks.log_intensity
    atoms = {label: count for count, label in enumerate(CARBON_PEAKS, 1)}
    carbon = [
        GuessedPeak(label, n * CARBON_13, 1.0, 1.0, [None, *atoms][n - 1]) for label, n in atoms.items()
    ]
    found: dict[tuple[str, int], pd.DataFrame] = {}
    for peak in (*carbon, *given.guessed):
        for charges in CARBON_PEAKS.get(peak.label, (1,)):
            asked = np.unique(found[peak.needs, charges]["parent"]) if peak.needs else np.arange(len(height))
            spread, shift = np.hypot(run.spread[asked], 2 * given.centroid_spread), peak.shift / charges
            query, child, odds = run.partners(asked, run.mz[asked] + shift, spread)
            parent, count = asked[query], atoms.get(peak.label, 0)
            # Poisson's law for the 13C atoms, whose number follows from the mass.
            mean = given.carbon_13_per_dalton * (run.mz[parent] * charges)
            ratio = peak.ratio * mean**count / factorial(count)
            level = height[parent] + np.log(ratio)
            kept = habits.kept(level) * (1 - given.noise_share) * peak.share
            kept *= given.multiply_charged_share if charges > 1 else 1
            width = given.guessed_ratio_spread * (1 if peak.label == "13C" else given.minor_widening)
            weight = odds * kept / (1 - kept) * _ratio_odds(run, child, height[child] - level, width)
            columns = {"parent": parent, "feature": child, "isotope": peak.label, "shift": shift}
            links = pd.DataFrame(columns | {"abundance": ratio, "weight": weight, "charges": charges})
            least = run.parameters.families.weakest_link / given.search_margin
            found[peak.label, charges] = links[weight / peak.share > least]
    return pd.concat(found.values(), ignore_index=True)


def _exact_peaks(
    run: Acquisition, habits: IsotopeHabits, ions: pd.DataFrame, resolution: float
) -> pd.DataFrame:
    given = run.parameters.isotopes
    codes = combined_codes(ions["feature"].to_numpy(), ions["ion_formula"], ions["charges"].to_numpy())
    distinct = ions.iloc[np.unique(codes, return_index=True)[1]]
    formula, texts = pd.factorize(distinct["ion_formula"])
    pattern = isotope_patterns(*Elements.read(texts.array), resolution, given.weakest_peak)
    ion, line = pairs_equal(formula, pattern.ion)
    parent = distinct["feature"].to_numpy()[ion]
    shift = pattern.mass_shift[line] / distinct["charges"].to_numpy()[ion]
    query, child, odds = run.partners(
        parent, run.mz[parent] + shift, np.hypot(run.spread[parent], given.centroid_spread)
    )
    line = line[query]
    found = {"isotope": texts_at(pattern.labels, pattern.label[line]), "abundance": pattern.abundance[line]}
    links = pd.DataFrame(found | {"feature": child, "shift": shift[query], "ion": ion[query]})
    level = run.peaks.log_intensity[parent[query]] + np.log(links["abundance"].to_numpy())
    kept = habits.kept(level)
    width = habits.ratio_spread * np.where(links["isotope"] == "13C", 1.0, given.minor_widening)
    links["weight"] = (
        odds * kept / (1 - kept) * _ratio_odds(run, child, run.peaks.log_intensity[child] - level, width)
    )
    links = links[links["weight"] > run.parameters.families.weakest_link].sort_values(
        "weight", ascending=False, kind="stable"
    )
    links = links.drop_duplicates(["ion", "feature"])
    row, link = pairs_equal(codes, links["ion"].to_numpy())
    return links.iloc[link].drop(columns="ion").assign(parent=ions.index[row])


def _ratio_odds(run: Acquisition, child: Ints, misfit: Floats, spread: Floats | float) -> Floats:
    """Weak peaks are measured badly, and mostly too low, so a share of them may be far off."""
    given = run.parameters.isotopes
    stray = student(misfit - given.stray_misfit, given.stray_spread)
    density = (1 - given.stray_share) * student(misfit, spread) + given.stray_share * stray
    density *= np.exp(-given.excess_penalty * np.maximum(misfit - given.highest_misfit, 0) ** 2)
    return np.nan_to_num(density / run.peaks.intensity_density[child], nan=1.0)
