"""The joint model's candidates: families of ions of listed compounds, unlisted formulas and unknowns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.chemistry.ion_catalogue import CatalogueEntry, catalogue
from mzbayes.chemistry.ions import main_ion, parse_ion_form
from mzbayes.database.builtin import builtin_database
from mzbayes.database.commonness import presence_log_odds
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.model import Database
from mzbayes.matching.forms import forms_to_search
from mzbayes.matching.joint.coelution import PairClasses
from mzbayes.matching.joint.companions import find_companions, visibility
from mzbayes.matching.joint.ions import (
    UNKNOWN_LEADER,
    form_catalogue,
    leading_ions,
    main_mz,
    plain_ions,
    with_followers,
    with_isotopologues,
)
from mzbayes.matching.joint.isotope_peaks import NOISE_SHARE, find_isotope_peaks, learn_habits, usual_ratio
from mzbayes.matching.joint.kinship import Mode
from mzbayes.matching.joint.mass_error import learn_mass_error
from mzbayes.matching.joint.peaks import Peaks
from mzbayes.matching.joint.polarities import find_counterparts
from mzbayes.matching.joint.unlisted import unlisted_molecules
from mzbayes.matching.search import texts_at
from mzbayes.runlog import RunLog
from mzbayes.settings.match import MatchSettings
from mzbayes.texts import listed

# Positive ions come first, since a negative ion can hang on one.
POLARITIES = ("positive", "negative", "neutral")
FORMS_REPORTED = 15


@dataclass(frozen=True)
class _Reading:
    mode: Mode
    forms: list[CatalogueEntry]
    ions: pd.DataFrame


def find_hits(
    features: pd.DataFrame,
    database: Database,
    settings: MatchSettings,
    first_pass: pd.DataFrame | None,
    log: RunLog,
) -> pd.DataFrame:
    database = with_builtin_knowledge(database)
    known = known_formulas(database)
    unlisted = unlisted_molecules(known, first_pass, features["mz"].min() - 2, features["mz"].max() + 2)
    molecules = pd.concat([database.compounds, unlisted], ignore_index=True)
    usual = {polarity: [str(entry.form) for entry in catalogue(polarity)] for polarity in POLARITIES}
    searched = forms_to_search(usual, features["polarity"][features["mz"].notna()].unique(), settings)
    users = [parse_ion_form(text) for text in listed((*settings.adducts, *settings.extra_adducts))]
    classes = PairClasses(features)
    readings: dict[str, _Reading] = {}
    tables: list[pd.DataFrame] = []
    for polarity in (name for name in POLARITIES if name in searched):
        peaks = Peaks.of(features, polarity)
        error = learn_mass_error(peaks, main_mz(known, polarity), known["odds"].to_numpy(), settings.ppm)
        log.estimates.setdefault("mass_error", {})[polarity] = error.summary(peaks)
        mode = Mode(peaks, error, classes, settings.ppm)
        forms = form_catalogue(polarity, searched[polarity], users)
        readings[polarity] = _Reading(mode, forms, leading_ions(mode, molecules, forms, settings))
        tables.append(_families(readings, polarity, molecules, settings, sum(map(len, tables)), log))
    without_mass = plain_ions(np.flatnonzero(features["mz"].isna()))
    tables.append(without_mass.assign(isotope_expected=0.0, companions_expected=0.0))
    return _as_hits(pd.concat(tables, ignore_index=True), molecules, len(database.compounds))


def known_formulas(database: Database) -> pd.DataFrame:
    """The masses of the user's and the built-in compounds, with the odds that some compound of each shows."""
    tables = []
    for source in (database, builtin_database()):
        compounds = source.compounds[["formula", "mass", "charge", "structure"]]
        compounds = compounds.assign(odds=np.exp(presence_log_odds(source)), key=compounds["mass"].round(6))
        structures = compounds.sort_values("odds", ascending=False, kind="stable").drop_duplicates(
            "structure"
        )
        tables.append(structures.assign(odds=structures.groupby("key")["odds"].transform("sum")))
    both = pd.concat(tables).sort_values(["odds", "key"], ascending=False, kind="stable")
    return both.drop_duplicates("key", ignore_index=True)[["formula", "mass", "charge", "odds"]]


def _families(
    readings: dict[str, _Reading],
    polarity: str,
    molecules: pd.DataFrame,
    settings: MatchSettings,
    first_row: int,
    log: RunLog,
) -> pd.DataFrame:
    """One polarity's ions, with `feature` and `parent` numbered for the whole table."""
    reading = readings[polarity]
    mode, forms, ions = reading.mode, reading.forms, reading.ions
    kept, companions = np.zeros(len(ions)), np.zeros(len(mode.peaks))
    if polarity != "neutral":
        log.estimates.setdefault("coelution", {})[polarity] = mode.coelution.summary()
        leaders = ions[["feature", "rank"]].drop_duplicates().rename(columns={"rank": "form"})
        links, frequencies = find_companions(mode, forms, leaders)
        commonest = np.argsort(-frequencies[1:], kind="stable")[:FORMS_REPORTED] + 1
        shares = {str(forms[rank].form): round(frequencies[rank], 3) for rank in commonest}
        log.estimates.setdefault("ion_forms", {})[polarity] = shares
        ions = with_followers(mode, ions, ions, links, molecules, forms)
        companions = frequencies[1:].sum() * visibility(mode.peaks)
        carbons = _carbons(ions["ion_formula"])
        habits = learn_habits(mode, _typical_carbons(ions, carbons, len(mode.peaks)))
        log.estimates.setdefault("isotope_peaks", {})[polarity] = habits.summary()
        charges = np.array([entry.form.divisor for entry in forms])[ions["rank"]]
        peaks = find_isotope_peaks(mode, habits, ions.assign(charges=charges), settings.resolution)
        feature = ions["feature"].to_numpy()
        ratio = np.where(ions["ion_formula"] == "", usual_ratio("13C", mode.mz[feature]), 0.0108 * carbons)
        kept = habits.kept(mode.peaks.log_intensity[feature] + np.log(np.maximum(ratio, 1e-9)))
        kept *= np.where(ions["ion_formula"] == "", 1 - NOISE_SHARE, carbons > 0)
        ions = with_isotopologues(ions, peaks, mode.mz)
    ions = ions.assign(
        isotope_expected=np.pad(kept, (0, len(ions) - len(kept))),
        parent=np.where(ions["parent"] < 0, -1, ions["parent"] + first_row),
    )
    if polarity == "negative" and "positive" in readings and forms[0].form == main_ion(polarity):
        ions = _with_counterparts(ions, readings["positive"], reading, molecules, log)
    feature = ions["feature"].to_numpy()
    return ions.assign(
        feature=mode.peaks.rows[feature],
        companions_expected=companions[feature] * np.where(ions["molecule"] < 0, UNKNOWN_LEADER, 1.0),
        ppm_offset=mode.error.offset[feature],
        ppm_spread=mode.error.spread[feature],
        features_per_ppm=(mode.peaks.per_dalton * mode.peaks.mz * 1e-6)[feature],
    )


def _with_counterparts(
    ions: pd.DataFrame, positive: _Reading, negative: _Reading, molecules: pd.DataFrame, log: RunLog
) -> pd.DataFrame:
    leaders = positive.ions[["feature", "rank"]].drop_duplicates().rename(columns={"rank": "form"})
    masses = [
        positive.forms[rank].form.neutral_mass(mz)
        for rank, mz in zip(leaders["form"], positive.mode.mz[leaders["feature"]], strict=True)
    ]
    links = find_counterparts(positive.mode, negative.mode, leaders.assign(mass=masses), log)
    joined = with_followers(negative.mode, ions, positive.ions, links, molecules, negative.forms)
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


def _as_hits(ions: pd.DataFrame, molecules: pd.DataFrame, listed_compounds: int) -> pd.DataFrame:
    """In the candidates' order, each feature ending with its plain unknown, so that `parent` holds."""
    molecule = ions["molecule"].to_numpy()
    plain = (molecule < 0) & (ions["leading"] > 0).to_numpy()
    order = np.lexsort((plain, ions["feature"]))
    place = np.append(np.argsort(order), -1)
    unlisted = np.where(molecule >= listed_compounds, molecule, -1)
    hits = ions.drop(columns=["molecule", "rank", "weight"]).assign(
        compound=np.where(molecule < listed_compounds, molecule, -1),
        parent=place[ions["parent"]],
        link_weight=ions["weight"],
        class_size=np.append(molecules["class_size"].to_numpy(float), np.nan)[unlisted],
        **{name: texts_at(molecules[name], unlisted) for name in ("formula", "origin", "formula_class")},
    )
    return hits.iloc[order].reset_index(drop=True)
