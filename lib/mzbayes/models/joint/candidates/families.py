"""The joint model's candidates: families of ions of listed compounds, unlisted formulas and unknowns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import NO_ROW, Floats, texts_at, values_at
from mzbayes.chemistry.ions import main_ion
from mzbayes.database.builtin import builtin_database
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.model import Database
from mzbayes.models.joint.candidates.catalogue import CatalogueEntry, catalogues
from mzbayes.models.joint.candidates.companions import find_companions, visibility
from mzbayes.models.joint.candidates.ions import (
    leading_ions,
    main_mz,
    plain_ions,
    with_followers,
    with_isotopologues,
)
from mzbayes.models.joint.candidates.isotope_peaks import (
    expected_carbon_peaks,
    find_isotope_peaks,
    learn_habits,
)
from mzbayes.models.joint.candidates.polarities import find_counterparts
from mzbayes.models.joint.candidates.unlisted import unlisted_molecules
from mzbayes.models.joint.instrument.acquisition import Acquisition
from mzbayes.models.joint.instrument.coelution import PairClasses
from mzbayes.models.joint.instrument.mass_error import learn_mass_error
from mzbayes.models.joint.instrument.peaks import MASS_MARGIN, Peaks
from mzbayes.models.joint.parameter_files import checksum
from mzbayes.models.joint.parameters import Parameters
from mzbayes.models.joint.prior.commonness import presence_log_odds
from mzbayes.remembering import remembered
from mzbayes.runlog import RunLog
from mzbayes.settings.match import MatchSettings

# Positive ions come first, since a negative ion can follow one.
POLARITIES = ("positive", "negative", "neutral")
FORMS_REPORTED = 15


@dataclass(frozen=True)
class _Search:
    run: Acquisition
    forms: list[CatalogueEntry]
    ions: pd.DataFrame


def find_candidates(
    features: pd.DataFrame,
    database: Database,
    settings: MatchSettings,
    first_pass: pd.DataFrame | None,
    log: RunLog,
    parameters: Parameters,
) -> pd.DataFrame:
    database = with_builtin_knowledge(database)
    known = known_formulas(database, parameters)
    lightest, heaviest = features["mz"].min() - MASS_MARGIN, features["mz"].max() + MASS_MARGIN
    unlisted = unlisted_molecules(known, first_pass, lightest, heaviest, parameters.unlisted)
    molecules = pd.concat([database.compounds, unlisted], ignore_index=True)
    polarities = list(features["polarity"][features["mz"].notna()].unique())
    searched = catalogues(polarities, settings, parameters.ion_forms)
    searches: dict[str, _Search] = {}
    tables: list[pd.DataFrame] = []
    for polarity in (name for name in POLARITIES if name in searched):
        run, forms = _acquisition(features, polarity, known, settings, parameters), searched[polarity]
        log.estimates.setdefault("mass_error", {})[polarity] = run.error.summary(run.peaks)
        searches[polarity] = _Search(run, forms, leading_ions(run, molecules, forms, settings))
        tables.append(_families(searches, polarity, molecules, settings, sum(map(len, tables)), log))
    without_mass = plain_ions(np.flatnonzero(features["mz"].isna()))
    tables.append(without_mass.assign(isotope_expected=0.0, companions_expected=0.0))
    candidates = _short_form(pd.concat(tables, ignore_index=True), molecules, len(database.compounds))
    return candidates.assign(parameters=checksum(parameters))


@remembered
def known_formulas(database: Database, parameters: Parameters) -> pd.DataFrame:
    """The masses of the user's and the built-in compounds, with the odds that some compound of each shows."""
    tables = []
    for source in (database, builtin_database()) if parameters.unlisted.from_builtin else (database,):
        compounds = source.compounds[["formula", "mass", "charge", "structure"]]
        odds = np.exp(presence_log_odds(source, parameters.commonness))
        compounds = compounds.assign(odds=odds, key=compounds["mass"].round(6))
        structures = compounds.sort_values("odds", ascending=False, kind="stable").drop_duplicates(
            "structure"
        )
        tables.append(structures.assign(odds=structures.groupby("key")["odds"].transform("sum")))
    both = pd.concat(tables).sort_values(["odds", "key"], ascending=False, kind="stable")
    return both.drop_duplicates("key", ignore_index=True)[["formula", "mass", "charge", "odds"]]


_pair_classes = remembered(PairClasses)


@remembered
def _acquisition(
    features: pd.DataFrame,
    polarity: str,
    known: pd.DataFrame,
    settings: MatchSettings,
    parameters: Parameters,
) -> Acquisition:
    peaks, odds = Peaks.of(features, polarity, parameters.density), known["odds"].to_numpy()
    error = learn_mass_error(peaks, main_mz(known, polarity), odds, settings.ppm, parameters.mass_error)
    return Acquisition(peaks, error, _pair_classes(features, parameters.coelution), settings.ppm, parameters)


def _families(
    searches: dict[str, _Search],
    polarity: str,
    molecules: pd.DataFrame,
    settings: MatchSettings,
    first_row: int,
    log: RunLog,
) -> pd.DataFrame:
    """One polarity's ions, with `feature` and `parent` numbered for the whole table."""
    search = searches[polarity]
    run, forms, ions = search.run, search.forms, search.ions
    kept, companions = np.zeros(len(ions)), np.zeros(len(run.peaks))
    if polarity != "neutral":
        log.estimates.setdefault("coelution", {})[polarity] = run.coelution.summary()
        links, frequencies = find_companions(run, forms, ions)
        commonest = np.argsort(-frequencies[1:], kind="stable")[:FORMS_REPORTED] + 1
        shares = {str(forms[rank].form): round(frequencies[rank], 3) for rank in commonest}
        log.estimates.setdefault("ion_forms", {})[polarity] = shares
        ions = with_followers(run, ions, ions, links, molecules, forms)
        companions = frequencies[1:].sum() * visibility(run)
        carbons = _carbons(ions["ion_formula"])
        habits = learn_habits(run, _typical_carbons(ions, carbons, len(run.peaks)))
        log.estimates.setdefault("isotope_peaks", {})[polarity] = habits.summary()
        charges = np.array([entry.form.divisor for entry in forms])[ions["rank"]]
        peaks = find_isotope_peaks(run, habits, ions.assign(charges=charges), settings.resolution)
        kept = expected_carbon_peaks(run, habits, ions, carbons)
        ions = with_isotopologues(ions, peaks, run.mz)
    ions = ions.assign(
        isotope_expected=np.pad(kept, (0, len(ions) - len(kept))),
        parent=np.where(ions["parent"] < 0, NO_ROW, ions["parent"] + first_row),
    )
    if polarity == "negative" and "positive" in searches and forms[0].form == main_ion(polarity):
        ions = _with_counterparts(ions, searches["positive"], search, molecules, log)
    feature = ions["feature"].to_numpy()
    return ions.assign(
        feature=run.peaks.rows[feature],
        companions_expected=companions[feature]
        * np.where(ions["molecule"] < 0, run.parameters.families.unknown_leader, 1.0),
        ppm_offset=run.error.offset[feature],
        ppm_spread=run.error.spread[feature],
        features_per_ppm=(run.peaks.per_dalton * run.peaks.mz * 1e-6)[feature],
    )


def _with_counterparts(
    ions: pd.DataFrame, positive: _Search, negative: _Search, molecules: pd.DataFrame, log: RunLog
) -> pd.DataFrame:
    leaders = positive.ions[["feature", "rank"]].drop_duplicates().rename(columns={"rank": "form"})
    masses = [
        positive.forms[rank].form.neutral_mass(mz)
        for rank, mz in zip(leaders["form"], positive.run.mz[leaders["feature"]], strict=True)
    ]
    links = find_counterparts(positive.run, negative.run, leaders.assign(mass=masses), log)
    joined = with_followers(negative.run, ions, positive.ions, links, molecules, negative.forms)
    return joined.assign(isotope_expected=joined["isotope_expected"].fillna(0.0))


def _carbons(ion_formulas: "pd.Series[str]") -> Floats:
    codes, texts = pd.factorize(ion_formulas)
    found = pd.Series(texts).str.extract(r"^C(\d*)(?![a-z])", expand=False)
    return np.asarray(found.replace("", "1").fillna("0").astype(float).to_numpy()[codes])


def _typical_carbons(ions: pd.DataFrame, carbons: Floats, features: int) -> Floats:
    """The median over each feature's candidates as a main ion."""
    main = (ions["main_ion"] == 1).to_numpy()
    medians = pd.Series(carbons[main]).groupby(ions["feature"].to_numpy()[main]).median()
    return np.asarray(medians.reindex(range(features), fill_value=0.0), float)


def _short_form(ions: pd.DataFrame, molecules: pd.DataFrame, listed_compounds: int) -> pd.DataFrame:
    """In the candidates' order, each feature ending with its plain unknown, so that `parent` holds."""
    order = np.lexsort((ions["unexplained"], ions["feature"]))
    ions = ions.iloc[order].reset_index(drop=True)
    molecule = ions["molecule"].to_numpy()
    unlisted = np.where(molecule >= listed_compounds, molecule, NO_ROW)
    return ions.drop(columns=["molecule", "rank", "weight"]).assign(
        compound=np.where(molecule < listed_compounds, molecule, NO_ROW),
        parent=values_at(np.argsort(order), ions["parent"].to_numpy(), NO_ROW),
        link_weight=ions["weight"],
        class_size=values_at(molecules["class_size"].to_numpy(float), unlisted, np.nan),
        **{name: texts_at(molecules[name], unlisted) for name in ("formula", "origin", "formula_class")},
    )
