"""Which feature each measured spectrum belongs to."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mzbayes.arrays import Flags, Floats, Ints, pairs_within
from mzbayes.priors.spectra.spectrum import Spectrum
from mzbayes.runlog import RunLog
from mzbayes.settings.spectra import SpectraSettings

Texts = NDArray[np.str_]

# Where exporting programs put the feature's id, the likeliest first.
ID_FIELDS = ("featureid", "id", "alignmentid", "peakid", "scans", "filename", "title", "name", "comment")

# An id is a claim of its own, so it takes a plainly different precursor to put it in doubt.
_ID_PRECURSOR_TOLERANCE = 0.05
_LEAST_AGREEMENT = 0.3
_FULL_AGREEMENT = 0.8


def link_spectra(
    spectra: Sequence[Spectrum], features: pd.DataFrame, settings: SpectraSettings, log: RunLog
) -> Ints:
    """Each spectrum's row among `features` (`feature_id`, `mz`, `rt`, `polarity`), or -1."""
    precursors = np.array([spectrum.precursor for spectrum in spectra], float)
    polarities = np.array([spectrum.polarity for spectrum in spectra], str)
    linked = np.full(len(spectra), -1)
    field, unsettled = "", np.ones(len(spectra), bool)
    if settings.link_spectra_by != "precursor":
        field, linked, claimed = _by_identifier(spectra, precursors, polarities, features, settings)
        if field:
            # An id that the table lacks is that of a feature which was filtered out, not of its neighbour.
            unsettled = (linked < 0) & (claimed | np.array([not entry.text(field) for entry in spectra]))
    by_identifier = int((linked >= 0).sum())
    if settings.link_spectra_by != "identifier":
        times = np.array([spectrum.seconds for spectrum in spectra], float)
        nearest = _by_precursor(precursors, times, polarities, features, settings)
        linked = np.where(unsettled, nearest, linked)
    log.estimates["spectra"] = {
        "measured": len(spectra),
        "identifier_field": field,
        "linked_by_identifier": by_identifier,
        "linked_by_precursor": int((linked >= 0).sum()) - by_identifier,
        "features_with_spectrum": len(np.unique(linked[linked >= 0])),
    }
    return linked


def _by_identifier(
    spectra: Sequence[Spectrum],
    precursors: Floats,
    polarities: Texts,
    features: pd.DataFrame,
    settings: SpectraSettings,
) -> tuple[str, Ints, Flags]:
    """The field that names the most features rightly, the links it gives, and where it names any feature.

    Scan numbers look like ids, and only the precursors show that they are not.
    """
    ids = pd.Index(features["feature_id"])
    best, most = ("", np.full(len(spectra), -1), np.zeros(len(spectra), bool)), 0
    for field in ID_FIELDS:
        named = ids.get_indexer(pd.Index([spectrum.fields.get(field, "") for spectrum in spectra], dtype=str))
        own = features.iloc[named]
        possible = (named >= 0) & ~_opposed(polarities, own)
        neutral = (own["polarity"] == "neutral").to_numpy()
        agrees = possible & (~is_other_ion(precursors, own["mz"].to_numpy(), settings) | neutral)
        if agrees.sum() > most and agrees.sum() >= _LEAST_AGREEMENT * possible.sum():
            # Where the ids are plainly right, an odd precursor is another adduct, as Progenesis exports them.
            trusted = possible if agrees.sum() >= _FULL_AGREEMENT * possible.sum() else agrees
            best, most = (field, np.where(trusted, named, -1), named >= 0), agrees.sum()
    return best


def is_other_ion(precursors: Floats, mz: Floats, settings: SpectraSettings) -> Flags:
    return np.abs(precursors - mz) > max(settings.precursor_tolerance, _ID_PRECURSOR_TOLERANCE)


def _by_precursor(
    precursors: Floats,
    times: Floats,
    polarities: Texts,
    features: pd.DataFrame,
    settings: SpectraSettings,
) -> Ints:
    """The nearest in time. Without a time, only a feature that is alone at its m/z will do."""
    centres, reach = np.nan_to_num(precursors, nan=-np.inf), settings.precursor_tolerance
    spectrum, feature = pairs_within(centres - reach, centres + reach, features["mz"].to_numpy())
    same = ~_opposed(polarities[spectrum], features.iloc[feature])
    spectrum, feature = spectrum[same], feature[same]
    gaps = np.abs(features["rt"].to_numpy()[feature] - times[spectrum])
    alone = np.bincount(spectrum)[spectrum] == 1
    near = np.flatnonzero(np.where(np.isnan(gaps), alone, gaps <= settings.spectrum_rt_window))
    near = near[np.argsort(gaps[near], kind="stable")]
    owners, first = np.unique(spectrum[near], return_index=True)
    linked = np.full(len(precursors), -1)
    linked[owners] = feature[near[first]]
    return linked


def _opposed(polarities: Texts, features: pd.DataFrame) -> Flags:
    own = features["polarity"].to_numpy(str)
    return np.asarray((polarities != "") & (own != "neutral") & (polarities != own))
