"""ProbMetab's likelihood terms for mass, the carbon count and retention."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.chemistry.formula import parse_formula
from mzbayes.features import sample_columns
from mzbayes.models.shared.problem import Problem
from mzbayes.runlog import RunLog
from mzbayes.settings.priors import PriorSettings
from mzbayes.tables.candidates import IMPOSSIBLE, is_named, is_unexplained
from mzbayes.tables.retention import STANDARD, STEREOISOMER, check_times, relative_errors, timed_pairs

CARBONS_PER_RATIO = 0.9889 / 0.0111
MAD_TO_DEVIATION = 1.4826
DEVIATIONS = 3
MISFIT = 0.1
LEAST_SAMPLES = 3


def evidence(problem: Problem, settings: PriorSettings, log: RunLog) -> dict[str, Floats]:
    return {"evidence_mass": _mass(problem, settings, log), "evidence_carbon_count": _carbon_count(problem)}


def _mass(problem: Problem, settings: PriorSettings, log: RunLog) -> Floats:
    from scipy.special import log_ndtr

    candidates = problem.candidates
    errors = np.where(is_unexplained(candidates), settings.unknown_ppm or 0.0, candidates["ppm_error"].abs())
    molecular = errors[candidates["main_ion"] == 1]
    if settings.mass_likelihood == "erfc" and len(molecular) > 1 and np.ptp(molecular) > 1e-6:
        mean, deviation = molecular.mean(), molecular.std(ddof=1)
        log.estimates["mass_error"] = {"mean_absolute_ppm": mean, "deviation_ppm": deviation}
        terms = log_ndtr(-np.sqrt(2) * (errors - mean) / deviation)  # ln(erfc(x) / 2)
    else:
        terms = problem.gaussian(errors)
    terms = np.maximum(terms, IMPOSSIBLE / 2)
    if settings.unknown_ppm is None:
        log.note("ProbMetab has no unknown: a feature with any candidate gets one. --unknown-ppm adds it.")
        terms[~is_named(candidates)] = IMPOSSIBLE
    return np.asarray(terms)


def _carbon_count(problem: Problem) -> Floats:
    """ln 0.1 where the ion's carbon count is more than three deviations from what its 13C peak gives."""
    candidates, features = problem.candidates, problem.features
    peaks = candidates[candidates["isotope"] == "13C"].drop_duplicates("parent_id")
    by_id = features[sample_columns(features)].set_axis(features["id"]).where(lambda table: table > 0)
    counts = CARBONS_PER_RATIO * by_id.loc[peaks["feature_id"]].set_axis(peaks["parent_id"])
    counts = counts / by_id.loc[peaks["parent_id"]].to_numpy()
    counts = counts[counts.count(axis=1) >= LEAST_SAMPLES]
    median = counts.median(axis=1)
    deviation = MAD_TO_DEVIATION * counts.sub(median, axis=0).abs().median(axis=1)
    formulas = candidates["ion_formula"]
    carbons = formulas.map({text: parse_formula(text)["C"] for text in formulas.unique() if text})
    estimate, spread = (candidates["feature_id"].map(values) for values in (median, deviation[deviation > 0]))
    misfit = (pd.to_numeric(carbons) - estimate).abs() > DEVIATIONS * spread
    return np.where(misfit, np.log(MISFIT), 0.0)


def probmetab_retention(candidates: pd.DataFrame, retention: pd.DataFrame) -> Floats:
    """ln of ProbMetab's term: exp(-relative error), times 0.1 beyond the training errors' 95th percentile.

    A measured time takes the place of a predicted one, and a compound with neither has a factor of 1.
    """
    check_times(retention)
    measured = retention["basis"].isin([STANDARD, STEREOISOMER])
    entries = retention[measured | ~retention["compound_id"].isin(retention["compound_id"][measured])]
    rows, found = timed_pairs(candidates, entries)
    errors = relative_errors(entries["rt"].to_numpy()[found], candidates["rt"].to_numpy(float)[rows])
    terms = np.log(MISFIT) * (errors > entries["error_95"].to_numpy()[found]) - errors
    best = np.full(len(candidates), np.nan)
    np.fmax.at(best, rows, terms)
    return np.where(np.isnan(best), 0.0, best)
