"""One polarity's ions: leading ones, their companions, and isotopologues of both.

A table of ions holds candidates in short form (see `models.shared.search`), with `molecule` (a row of the
molecules, or NO_ROW), `rank` (the form's place in the catalogue) and `unexplained`; and for an ion that can
follow another, the `parent`'s row and the link's `weight`.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mzbayes.arrays import NO_ROW, Flags, Floats, Ints, pairs_equal, texts_at, values_at
from mzbayes.chemistry.formula import atom_mass
from mzbayes.chemistry.ions import main_ion, parse_ion_form
from mzbayes.models.joint.candidates.catalogue import CatalogueEntry
from mzbayes.models.joint.instrument.acquisition import Acquisition
from mzbayes.models.shared.search import Windows, form_terms, ion_formulas, match_ions
from mzbayes.settings.match import MatchSettings
from mzbayes.tables.candidates import combined_codes


def leading_ions(
    run: Acquisition, molecules: pd.DataFrame, forms: list[CatalogueEntry], settings: MatchSettings
) -> pd.DataFrame:
    """Molecules in the forms that may stand alone, then each feature as a plain unknown.

    Forms that the database gives single compounds are appended to `forms`.
    """
    peaks, search, usual = run.peaks, run.parameters.search, run.parameters.ion_forms
    ppm = np.clip(
        search.spreads * run.error.spread, search.narrowest * settings.ppm, search.widest * settings.ppm
    )
    half = np.maximum(peaks.mz * (settings.window_ppm or ppm) * 1e-6, settings.window_floor)
    windows = Windows(np.arange(len(peaks)), run.mz - half, run.mz + half)
    leading = {peaks.polarity: [entry.form for entry in forms if entry.leading]}
    candidates = match_ions(windows, pd.Series(peaks.polarity, range(len(peaks))), molecules, leading)
    if not settings.window_ppm:
        candidates = candidates[_worth_listing(candidates, run, molecules)]
    codes, texts = pd.factorize(candidates["form"])
    known = [entry.form for entry in forms]
    for form in map(parse_ion_form, texts):
        if form not in known:
            known.append(form)
            forms.append(CatalogueEntry(form, 0.0, usual.own_following))
    ranks = np.array([known.index(parse_ion_form(text)) for text in texts], np.int64)[codes]
    candidates = candidates.drop(columns="form").rename(columns={"compound": "molecule"})
    candidates = candidates.assign(
        rank=ranks, leading=np.array([entry.leading or usual.users_leading for entry in forms])[ranks]
    )
    candidates.loc[candidates["main_ion"] == 1, "leading"] = 1.0
    candidates = candidates.assign(parent=NO_ROW, weight=0.0, unexplained=0)
    return pd.concat([candidates, plain_ions(np.arange(len(peaks)))], ignore_index=True)


def plain_ions(features: Ints) -> pd.DataFrame:
    """Each feature as the main ion of a molecule of which nothing is known."""
    ions = pd.DataFrame({"feature": features, "molecule": NO_ROW, "rank": 0, "leading": 1.0, "main_ion": 0})
    ions = ions.assign(adduct="", isotope="", ion_formula="", theoretical_mz=np.nan, abundance=1.0)
    return ions.assign(parent=NO_ROW, weight=0.0, unexplained=1)


def _worth_listing(candidates: pd.DataFrame, run: Acquisition, molecules: pd.DataFrame) -> Flags:
    """A main ion of a known formula has a chance even far out in the tail of the learned error. A formula
    that is itself a guess has one only as a main ion, and close."""
    feature = candidates["feature"].to_numpy()
    close = (
        np.abs(run.mz[feature] - candidates["theoretical_mz"])
        <= run.parameters.search.spreads * run.spread[feature]
    )
    derived = molecules["derived"].eq(True).to_numpy()[candidates["compound"]]
    main = candidates["main_ion"] == 1
    return np.asarray(np.where(derived, close & main, close | main))


def with_followers(
    run: Acquisition,
    ions: pd.DataFrame,
    leaders: pd.DataFrame,
    links: pd.DataFrame,
    molecules: pd.DataFrame,
    forms: Sequence[CatalogueEntry],
) -> pd.DataFrame:
    """The ions, with what the `links` make of each of the `leaders`, whose index gives their rows.

    An ion that could follow several leaders keeps the one in the commonest form, and then the closest.
    """
    given = run.parameters.families
    stride = int(max(leaders["rank"].max(), 0)) + 1
    leader, link = pairs_equal(
        leaders["feature"].to_numpy() * stride + leaders["rank"].to_numpy(),
        links["parent"].to_numpy() * stride + links["parent_form"].to_numpy(),
    )
    molecule = leaders["molecule"].to_numpy()[leader]
    child, rank, expected = (links[name].to_numpy()[link] for name in ("feature", "form", "expected_mz"))
    exact = _exact_mz(molecules, molecule, forms, rank)
    # A follower's error repeats its leader's, or is its own: a saturated leader is off by itself.
    own_error = run.mass_density(child, exact, np.zeros(len(child))) / links["mass_density"].to_numpy()[link]
    weight = links["weight"].to_numpy()[link] * np.where(
        molecule < 0, given.unknown_leader, (1 + own_error) / 2
    )
    loose = values_at(molecules["salt_cluster"].eq(True), molecule, True)
    ceiling = np.where(loose, given.strongest_loose_link, given.strongest_link)
    followers = pd.DataFrame(
        {
            "feature": child,
            "molecule": molecule,
            "rank": rank,
            "parent": leaders.index[leader],
            "weight": weight / (1 + weight / ceiling),
            "theoretical_mz": np.where(molecule < 0, expected, exact),
        }
    )
    followers = followers.iloc[np.lexsort((-followers["weight"], links["parent_form"].to_numpy()[link]))]
    both = pd.concat([ions[["feature", "molecule", "rank"]], followers[["feature", "molecule", "rank"]]])
    codes = combined_codes(*(both[name].to_numpy() for name in both))
    row_of = np.full(len(both), NO_ROW)
    row_of[codes[: len(ions)]] = np.arange(len(ions))
    first = ~pd.Index(codes[len(ions) :]).duplicated()
    followers, rows = followers[first], row_of[codes[len(ions) :][first]]
    ions = ions.copy()
    unclaimed = (rows >= 0) & (ions["parent"].to_numpy()[rows] < 0)
    for name in ("parent", "weight"):
        ions.loc[rows[unclaimed], name] = followers[name].to_numpy()[unclaimed]
    return pd.concat([ions, _described(followers[rows < 0], molecules, forms)], ignore_index=True)


def main_mz(molecules: pd.DataFrame, polarity: str) -> Floats:
    return _uncharged_mass(molecules) + main_ion(polarity).mass_shift


def _uncharged_mass(molecules: pd.DataFrame) -> Floats:
    """A permanent cation takes the forms of the molecule whose protonated ion it is."""
    return np.asarray(molecules["mass"] - molecules["charge"] * atom_mass("H"))


def _exact_mz(molecules: pd.DataFrame, molecule: Ints, forms: Sequence[CatalogueEntry], rank: Ints) -> Floats:
    multimer, shift, divisor = form_terms([entry.form for entry in forms])[:, rank]
    return np.asarray((multimer * _uncharged_mass(molecules)[molecule] + shift) / divisor)


def _described(
    followers: pd.DataFrame, molecules: pd.DataFrame, forms: Sequence[CatalogueEntry]
) -> pd.DataFrame:
    molecule: Ints = followers["molecule"].to_numpy()
    charges = values_at(molecules["charge"].to_numpy(), molecule, 0)
    kinds, adduct = np.unique(np.column_stack([followers["rank"], charges]), axis=0, return_inverse=True)
    adducts = [forms[rank].form.of_charged(charge) for rank, charge in kinds.tolist()]
    texts, possible = ion_formulas(texts_at(molecules["formula"], molecule), adduct, adducts)
    described = followers.reset_index(drop=True).assign(
        adduct=texts_at(list(map(str, adducts)), adduct),
        isotope="",
        ion_formula=texts,
        abundance=1.0,
        main_ion=0,
        leading=0.0,
        unexplained=0,
    )
    return described.iloc[np.flatnonzero(possible | (molecule < 0))]


def with_isotopologues(ions: pd.DataFrame, peaks: pd.DataFrame, mz: np.ndarray) -> pd.DataFrame:
    """The ions, and the `peaks` that `find_isotope_peaks` found for them. Of two alike, the likelier."""
    parents = ions.iloc[peaks["parent"]].reset_index(drop=True)
    start = np.where(parents["molecule"] < 0, mz[parents["feature"]], parents["theoretical_mz"])
    heavy = parents.assign(
        **{name: peaks[name].array for name in ("feature", "isotope", "abundance", "parent", "weight")},
        theoretical_mz=start + peaks["shift"].to_numpy(),
        main_ion=0,
        leading=0.0,
        unexplained=0,
    ).sort_values("weight", ascending=False, kind="stable")
    return pd.concat(
        [ions, heavy.drop_duplicates(["feature", "molecule", "rank", "isotope"])], ignore_index=True
    )
