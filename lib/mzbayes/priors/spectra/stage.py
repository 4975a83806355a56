"""The `spectra` stage."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.model import Database
from mzbayes.priors.spectra.evidence import LIBRARY_MATCH, SPECTRAL_SCORES
from mzbayes.priors.spectra.index import entries_of
from mzbayes.priors.spectra.linking import is_other_ion, link_spectra
from mzbayes.priors.spectra.spectrum import Spectrum
from mzbayes.runlog import RunLog
from mzbayes.settings.spectra import SpectraSettings
from mzbayes.tables.candidates import compound_rows, feature_starts, is_named, owners

Scans = dict[tuple[int, float], list[Floats]]

_KEY = ["feature_id", "compound_id", "name", "adduct", "formula"]
_CARRIED = [*_KEY, "ion_formula", "structure", "main_ion", "polarity", "mz", "shorthand"]
_FURTHER = ["formula", "ion_formula", "explained", "fit", "sign", "species", "fragment_log_ratio"]
_FURTHER += ["tolerance", "spectrum", "library_spectrum"]
# Under this share of explained peaks, most of a run's spectra are noise, mixtures or badly calibrated.
_POORLY_EXPLAINED = 0.4


def interpret_spectra(
    candidates: pd.DataFrame,
    measured: Iterable[Spectrum],
    library: Iterable[Spectrum],
    database: Database,
    settings: SpectraSettings,
    log: RunLog | None = None,
) -> pd.DataFrame:
    """What the spectra say of each candidate, as `SPECTRAL_SCORES`. The library may be empty."""
    # Imported here, since a run without spectra should not load their kernels.
    from mzbayes.priors.spectra.cleavage.graphs import graphs_of
    from mzbayes.priors.spectra.cleavage.prediction import shipped
    from mzbayes.priors.spectra.measures import measurable, measure
    from mzbayes.priors.spectra.peaks import as_text, fragments_of
    from mzbayes.priors.spectra.search import search
    from mzbayes.priors.spectra.weighing import weighed

    log = log or RunLog()
    log.used("spectra", settings)
    starts = feature_starts(candidates)
    features = candidates.iloc[starts[:-1]]
    scans, precursors = _scans(measured, features, settings, log)
    rows = _rows(candidates, owners(starts), precursors)
    named = rows[is_named(rows)]
    compounds = _compounds(named, database)
    rows.loc[named.index, "structure"] = compounds["structure"].array
    charged = (features["polarity"] != "neutral").to_numpy()[precursors["feature"]]
    own = precursors[~precursors["other_ion"] & charged]
    merged = {
        feature: fragments_of(np.vstack(scans[feature, mz]), mz) for feature, mz, _ in own.to_numpy(object)
    }
    spectra = {feature: peaks for feature, peaks in merged.items() if len(peaks.mz)}
    usable = rows[rows["feature"].isin(spectra) & measurable(rows)]
    graphs = graphs_of(compounds[(named["main_ion"] == 1).to_numpy() & named.index.isin(usable.index)])
    seen = measure(usable, spectra, graphs, shipped(), settings.fragment_tolerance).set_axis(usable.index)
    ions = named.drop(columns="mz").assign(charge=compounds["charge"].to_numpy(), place=range(len(named)))
    ions = ions.rename_axis("row").reset_index().merge(precursors)
    compared, entries = search(
        ions, compounds.iloc[ions["place"]], scans, entries_of(library), settings.fragment_tolerance
    )
    table = weighed(rows.join(seen.drop(columns=rows.columns)).join(compared))
    plain = table[table["adduct"].eq("") & table["feature"].isin(spectra)].drop_duplicates("feature")
    table["spectrum"] = pd.Series([as_text(spectra[one]) for one in plain["feature"]], plain.index, "str")
    _report(table, entries, settings, log)
    return _as_scores(table[table[["explained", "similarity", "spectrum"]].notna().any(axis=1)])


def score_spectra(
    candidates: pd.DataFrame,
    measured: Iterable[Spectrum],
    library: Iterable[Spectrum],
    database: Database,
    settings: SpectraSettings,
    log: RunLog | None = None,
) -> pd.DataFrame:
    """The library's part of `interpret_spectra`: its columns, for the candidates that it has."""
    scores = interpret_spectra(candidates, measured, library, database, settings, log)
    return scores.loc[scores["similarity"].notna(), list(SPECTRAL_SCORES.required)].reset_index(drop=True)


def _scans(
    measured: Iterable[Spectrum], features: pd.DataFrame, settings: SpectraSettings, log: RunLog
) -> tuple[Scans, pd.DataFrame]:
    """The peaks by `feature` and the `mz` that was fragmented, and whether that is an `other_ion`."""
    spectra = [spectrum for spectrum in measured if spectrum.is_fragmentation]
    linked = link_spectra(spectra, features, settings, log)
    stated = np.array([spectrum.precursor for spectrum in spectra], float)
    own = features["mz"].to_numpy(float)[linked]
    other = is_other_ion(stated, own, settings)
    table = pd.DataFrame({"feature": linked, "mz": np.where(other, stated, own), "other_ion": other})
    table, scans = table[linked >= 0], Scans()
    for number, feature, mz, _ in table.itertuples():
        scans.setdefault((feature, mz), []).append(spectra[number].peaks())
    return scans, table.drop_duplicates(["feature", "mz"])


def _rows(candidates: pd.DataFrame, feature: Ints, precursors: pd.DataFrame) -> pd.DataFrame:
    wanted = np.isin(feature, precursors["feature"]) & (candidates["isotope"] == "").to_numpy()
    rows = candidates.filter(_CARRIED)[wanted].assign(feature=feature[wanted])
    return rows.assign(shorthand=rows.get("shorthand", "")).drop_duplicates(_KEY).reset_index(drop=True)


def _compounds(named: pd.DataFrame, database: Database) -> pd.DataFrame:
    """Each row's compound, with what the built-in database knows of its structure."""
    distinct, own = np.unique(compound_rows(named, database.compounds), return_inverse=True)
    compounds = database.compounds.iloc[distinct].reset_index(drop=True)
    if (compounds["inchikey"].eq("") | compounds["smiles"].eq("")).any():
        compounds = with_builtin_knowledge(Database(compounds)).compounds
    return compounds.iloc[own]


def _as_scores(table: pd.DataFrame) -> pd.DataFrame:
    blanks = dict.fromkeys(SPECTRAL_SCORES.text, "") | dict.fromkeys(SPECTRAL_SCORES.integers, 0)
    kinds = dict.fromkeys(SPECTRAL_SCORES.text, "str") | dict.fromkeys(SPECTRAL_SCORES.integers, "int64")
    scores = table[[*SPECTRAL_SCORES.required, *_FURTHER]].fillna(blanks).astype(kinds)
    return scores.round({"explained": 3, "fit": 3}).reset_index(drop=True)


def _report(table: pd.DataFrame, entries: int, settings: SpectraSettings, log: RunLog) -> None:
    counts, best = log.estimates["spectra"], table.groupby("feature")["best"].max().dropna()
    counts["features_with_fragments"] = int(table["spectrum"].notna().sum())
    counts["library_entries"] = entries
    counts["features_compared"] = table["feature"][table["similarity"].notna()].nunique()
    counts["features_matched"] = table["feature"][table["log_ratio"] >= LIBRARY_MATCH].nunique()
    if not counts["features_with_spectrum"]:
        log.warn(
            f"None of the {counts['measured']:,} MS2 spectra belongs to a feature (--link-spectra-by "
            f"{settings.link_spectra_by}). Check that they come from this table and polarity, "
            "--precursor-tolerance and --spectrum-rt-window."
        )
        return
    summary = f"Spectra: {counts['features_with_spectrum']:,} features have MS2"
    if len(best):
        counts |= {"tolerance": table["tolerance"].max(), "median_explained": round(best.median(), 3)}
        summary += (
            f", and {counts['features_with_fragments']:,} show fragments. Within "
            f"{1000 * counts['tolerance']:.1f} mDa, the best formula explains {best.median():.0%} of the "
            "median one"
        )
        if best.median() < _POORLY_EXPLAINED:
            log.warn(
                f"The candidates' formulas explain only {best.median():.0%} of the median MS2 spectrum, so "
                "the spectra count for little. Check their polarity; for spectra of unit mass, give "
                "--fragment-tolerance 0.5."
            )
    if counts["features_compared"]:
        summary += (
            f". {counts['features_compared']:,} have a candidate among the library's {entries:,} spectra, "
            f"and {counts['features_matched']:,} match one"
        )
    elif entries:
        log.warn(
            f"None of the library's {entries:,} spectra is of a candidate ion of the "
            f"{counts['features_with_spectrum']:,} features with MS2. Check its polarity, and that its "
            "entries have an InChIKey, InChI, SMILES, or the database's ids or names."
        )
    log.note(f"{summary}.")
