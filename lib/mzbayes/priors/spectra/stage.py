"""The `spectra` stage."""

from collections.abc import Iterable
from dataclasses import asdict, fields
from functools import cache

import numpy as np
import pandas as pd

from mzbayes.arrays import Ints
from mzbayes.chemistry.ions import parse_ion_form
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.model import Database
from mzbayes.priors.spectra.evidence import LIBRARY_MATCH, SPECTRAL_SCORES, log_ratio
from mzbayes.priors.spectra.library import Target, Targets
from mzbayes.priors.spectra.linking import is_other_ion, link_spectra
from mzbayes.priors.spectra.similarity import Comparison, Peaks, compare, fragments
from mzbayes.priors.spectra.spectrum import Spectrum
from mzbayes.runlog import RunLog
from mzbayes.settings.spectra import SpectraSettings
from mzbayes.tables.candidates import compound_rows, feature_starts, is_named, owners

_ENTRY_NAMES = ("accession", "spectrumid", "db", "id", "name", "title")


def score_spectra(
    candidates: pd.DataFrame,
    measured: Iterable[Spectrum],
    library: Iterable[Spectrum],
    database: Database,
    settings: SpectraSettings,
    log: RunLog | None = None,
) -> pd.DataFrame:
    """Each candidate's best agreement with the library, as `SPECTRAL_SCORES`. The library is read once."""
    log = log or RunLog()
    log.used("spectra", settings)
    starts = feature_starts(candidates)
    spectra = [spectrum for spectrum in measured if spectrum.is_fragmentation]
    features = candidates.iloc[starts[:-1]]
    precursors = _precursors(spectra, link_spectra(spectra, features, settings, log), features, settings)
    at_precursor = precursors.groupby(["feature", "mz"])["spectrum"].agg(list).to_dict()
    tolerance = settings.fragment_tolerance

    @cache
    def measured_fragments(feature: int, mz: float, charge: int) -> list[Peaks]:
        cleaned = (fragments(spectra[number], mz, charge, tolerance) for number in at_precursor[feature, mz])
        return [peaks for peaks in cleaned if len(peaks)]

    targets = _targets(candidates, owners(starts), precursors, database)
    best: dict[int, tuple[float, Comparison, str]] = {}
    entries = 0
    for entry in library:
        entries += 1
        reference = None
        for target in targets.of(entry):
            charge = parse_ion_form(target.adduct).divisor
            if reference is None:
                reference = fragments(entry, target.mz, charge, tolerance)
            if not len(reference):
                break
            for peaks in measured_fragments(target.feature, target.mz, charge):
                comparison = compare(peaks, reference, tolerance)
                # By similarity, since a poor spectrum's ratio is near 0 and would hide a good one's mismatch.
                score = (max(log_ratio(comparison), 0), comparison, entry.text(*_ENTRY_NAMES) or entry.place)
                best[target.row] = max(score, best.get(target.row, score))
    scores = _table(candidates, best)
    _report(scores, entries, settings, log)
    return scores


def _precursors(
    spectra: list[Spectrum], linked: Ints, features: pd.DataFrame, settings: SpectraSettings
) -> pd.DataFrame:
    """Each linked `spectrum`, its `feature`, and the `mz` of the ion that was fragmented."""
    stated = np.array([spectrum.precursor for spectrum in spectra], float)
    own = features["mz"].to_numpy(float)[linked]
    other = is_other_ion(stated, own, settings)
    table = pd.DataFrame({"feature": linked, "mz": np.where(other, stated, own), "other_ion": other})
    return table.rename_axis("spectrum").reset_index()[linked >= 0]


def _targets(
    candidates: pd.DataFrame, feature: Ints, precursors: pd.DataFrame, database: Database
) -> Targets:
    rows = np.flatnonzero(is_named(candidates) & (candidates["isotope"] == ""))
    chosen = candidates[["compound_id", "polarity", "adduct", "main_ion"]].iloc[rows]
    ions = precursors.drop_duplicates(["feature", "mz"])
    chosen = chosen.assign(row=rows, feature=feature[rows]).merge(ions)
    distinct, own = np.unique(compound_rows(chosen, database.compounds), return_inverse=True)
    compounds = database.compounds.iloc[distinct].reset_index(drop=True)
    if (compounds["inchikey"] == "").any():
        compounds = with_builtin_knowledge(Database(compounds)).compounds
    compounds = compounds.iloc[own]
    chosen["charge"] = compounds["charge"].to_numpy()
    columns = (chosen[field.name].tolist() for field in fields(Target))
    return Targets([Target(*values) for values in zip(*columns, strict=True)], compounds)


def _table(candidates: pd.DataFrame, best: dict[int, tuple[float, Comparison, str]]) -> pd.DataFrame:
    rows = sorted(best)
    figures = pd.DataFrame(
        {**asdict(comparison), "log_ratio": log_ratio(comparison), "library_entry": entry}
        for _, comparison, entry in map(best.__getitem__, rows)
    )
    named = candidates[["feature_id", "compound_id", "name", "adduct"]].iloc[rows].reset_index(drop=True)
    kinds = dict.fromkeys(SPECTRAL_SCORES.required, "float64")
    kinds |= dict.fromkeys(SPECTRAL_SCORES.text, "str") | dict.fromkeys(SPECTRAL_SCORES.integers, "int64")
    return named.join(figures).reindex(columns=list(kinds)).astype(kinds)


def _report(scores: pd.DataFrame, entries: int, settings: SpectraSettings, log: RunLog) -> None:
    counts = log.estimates["spectra"]
    counts["library_entries"] = entries
    counts["features_compared"] = scores["feature_id"].nunique()
    counts["features_matched"] = scores["feature_id"][scores["log_ratio"] >= LIBRARY_MATCH].nunique()
    if not counts["features_with_spectrum"]:
        log.warn(
            f"None of the {counts['measured']:,} MS2 spectra belongs to a feature (--link-spectra-by "
            f"{settings.link_spectra_by}). Check that they come from this table and polarity, "
            "--precursor-tolerance and --spectrum-rt-window."
        )
    elif scores.empty:
        log.warn(
            f"None of the library's {entries:,} spectra is of a candidate ion of the "
            f"{counts['features_with_spectrum']:,} features with MS2. Check its polarity, and that its "
            "entries have an InChIKey, InChI, SMILES, or the database's ids or names."
        )
    else:
        log.note(
            f"Spectra: {counts['features_with_spectrum']:,} features have MS2, "
            f"{counts['features_compared']:,} have a candidate among the library's {entries:,} spectra, and "
            f"{counts['features_matched']:,} match one."
        )
