"""The joint model's evidence for a candidate that leads its family, against an unexplained feature."""

import numpy as np
import pandas as pd

from mzbayes.arrays import NO_ROW, Floats, Ints, values_at
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.organisms import check_organism
from mzbayes.models.joint.candidates.ions import main_mz
from mzbayes.models.joint.columns import FROM_MATCH, REPORTED, may_lead, molecules_of, require
from mzbayes.models.joint.instrument.mass_error import error_density
from mzbayes.models.joint.instrument.peaks import MASS_MARGIN, Peaks
from mzbayes.models.joint.parameter_files import warn_if_other
from mzbayes.models.joint.parameters import Parameters
from mzbayes.models.joint.prior.decoys import count_calls, report_decoys
from mzbayes.models.joint.prior.molecules import compound_odds, ionisation, left_out_odds
from mzbayes.models.joint.prior.rates import Rates, Rows, learn_rates
from mzbayes.models.shared.problem import Problem
from mzbayes.runlog import RunLog
from mzbayes.settings.priors import PriorSettings
from mzbayes.tables.candidates import CERTAIN, feature_starts, is_named, is_unexplained

# The log weight of standing alone for an ion that needs a parent, which makes its `prior` 0.
NEEDS_PARENT = -50.0
# Decoys take the median class rate of this many matched masses: enough that no one class decides it.
NEIGHBOURS = 201
_COLUMNS = ("mass", "molecule", "ion_form", "intensity")


def evidence(
    problem: Problem, settings: PriorSettings, log: RunLog, parameters: Parameters
) -> dict[str, Floats]:
    require(problem.candidates, *FROM_MATCH, *REPORTED)
    warn_if_other(problem.candidates, parameters, log)
    # The features as the candidates have them, in whatever order the table is given.
    features = problem.features[["id", "mz", "rt", "polarity", "intensity"]]
    features = features.iloc[problem.feature[feature_starts(problem.candidates)[:-1]]]
    problem = Problem(problem.candidates, features, with_builtin_knowledge(problem.database))
    organism = check_organism(problem.database, settings.organism)
    candidates, compounds = problem.candidates, problem.database.compounds
    columns = {f"evidence_{name}": np.zeros(len(candidates)) for name in _COLUMNS}
    own, whole = compound_odds(problem.database, parameters.commonness, organism)
    calls, repeats = [], np.ones(len(candidates))
    measured = candidates["mz"].notna().to_numpy()
    for polarity in candidates["polarity"][measured].unique():
        rows = np.flatnonzero((candidates["polarity"] == polarity) & measured)
        peaks = Peaks.of(problem.features, polarity, parameters.density)
        ease = ionisation(
            compounds["formula"], compounds["charge"].to_numpy(), polarity, parameters.ionisation
        )
        fitted = _rows(problem, rows, peaks, (own, whole * ease), organism, parameters)
        rates = learn_rates(fitted, parameters.rates)
        leads = (fitted.leading > 0) & ~fitted.plain
        for name, factor in rates.factors(fitted).items():
            columns[f"evidence_{name}"][rows[leads]] = np.log(factor[leads])
        columns["evidence_molecule"][rows[fitted.plain]] = np.log(rates.unknown_share)
        columns["evidence_ion_form"][rows[~leads & ~fitted.plain]] = NEEDS_PARENT
        log.estimates.setdefault("rates", {})[polarity] = {
            "unknown_share": round(rates.unknown_share, 3),
            "scale_of_compound_odds": round(rates.scale, 4),
            "intensity_slope": round(rates.listed_slope, 3),
        }
        repeats[rows] = rates.repeats(fitted)
        known = _known_masses(compounds, own * ease, peaks, fitted, rates)
        calls.append(
            count_calls(peaks, candidates.iloc[rows[fitted.plain]], known, rates, problem.ppm, parameters)
        )
    real, decoy = np.sum(calls, axis=0)
    report_decoys(real, decoy, log)
    outside = problem.outside_retention_range()
    return columns | {
        "repeat_factor": repeats,
        "evidence_missing_isotope": np.log1p(-candidates["isotope_expected"].to_numpy()),
        "evidence_missing_companions": -candidates["companions_expected"].to_numpy(),
        "evidence_knowledge": np.maximum(problem.log_knowledge(), -CERTAIN),
        "evidence_retention_range": np.where(outside, np.log(parameters.evidence.outside_range), 0.0),
    }


def _rows(
    problem: Problem,
    rows: Ints,
    peaks: Peaks,
    standing: tuple[Floats, Floats],
    organism: str,
    parameters: Parameters,
) -> Rows:
    """`standing` is each compound's odds, and those of its structure's showing in this polarity."""
    table = problem.candidates if len(rows) == len(problem.candidates) else problem.candidates.iloc[rows]
    compounds, compound = problem.database.compounds, problem.compound[rows]
    feature = np.searchsorted(peaks.rows, problem.feature[rows])
    leading, plain = table["leading"].to_numpy(), is_unexplained(table)
    residual = (table["ppm_error"] - table["ppm_offset"]).to_numpy()
    density = error_density(residual, table["ppm_spread"].to_numpy(), problem.ppm, parameters.mass_error)
    fit = density / table["features_per_ppm"].to_numpy()

    own, whole = standing
    structure = pd.factorize(compounds["structure"])[0]
    in_range = (
        compounds["mass"].between(peaks.mz.min() - MASS_MARGIN, peaks.mz.max() + MASS_MARGIN).to_numpy()
    )
    odds = (whole * in_range)[np.unique(structure, return_index=True)[1]]
    threshold = max(np.sort(odds)[-min(parameters.rates.well_known_structures, len(odds))], 1e-12)
    unlisted = ~is_named(table) & (table["formula"] != "").to_numpy()
    left_out = np.zeros(len(rows))
    if parameters.unlisted.from_builtin:
        left_out = (
            left_out_odds(problem.database, parameters.commonness, organism, table["formula"]) * unlisted
        )
    formula = pd.factorize(table["formula"])[0]
    class_of_formula = np.full(formula.max() + 1, NO_ROW)
    class_of_formula[formula[unlisted]] = pd.factorize(table["formula_class"][unlisted])[0]
    place = np.full(len(problem.candidates) + 1, NO_ROW)
    place[rows] = np.arange(len(rows))
    charges = problem.per_candidate(compounds["charge"], 0)[rows]
    return Rows(
        feature=feature,
        parent=place[table["parent"]],
        link_weight=table["link_weight"].to_numpy(),
        fit=np.where(may_lead(table) & ~plain, np.maximum(fit, 1e-30), 0.0),
        odds=np.where(compound >= 0, own[compound], left_out),
        molecule=molecules_of(table),
        unlisted=unlisted,
        well_known=values_at(odds[structure] >= threshold, compound, False),
        well_known_odds=odds[odds >= threshold],
        formula_class=class_of_formula[formula],
        class_size=table["class_size"].to_numpy(),
        form=pd.factorize(table["adduct"])[0],
        leading=leading,
        ease=ionisation(table["formula"], charges, peaks.polarity, parameters.ionisation),
        main=(table["main_ion"] == 1).to_numpy(),
        height=peaks.height[feature],
        plain=plain,
    )


def _known_masses(
    compounds: pd.DataFrame, odds: Floats, peaks: Peaks, rows: Rows, rates: Rates
) -> pd.DataFrame:
    """Masses that match nothing have no class among the candidates, so all take their neighbours' rate."""
    known = pd.DataFrame({"mz": main_mz(compounds, peaks.polarity).round(6), "odds": odds})
    known = known.groupby("mz", as_index=False).sum()
    matched = rows.main & ~rows.unlisted & (rows.formula_class >= 0)
    seen = pd.Series(
        rates.by_class[rows.formula_class[matched]], peaks.mz[rows.feature[matched]]
    ).sort_index()
    nearby = seen.rolling(NEIGHBOURS, min_periods=1, center=True).median()
    return known.assign(class_rate=np.interp(known["mz"], nearby.index, nearby) if len(nearby) else 0.0)
