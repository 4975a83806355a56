"""Entropy similarity (Li et al. 2021) of two spectra's fragments."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mzbayes.priors.spectra.spectrum import Spectrum

Peaks = NDArray[np.float32]

# Every candidate has the precursor and its neighbours, so they say nothing about which it is.
_PRECURSOR_MARGIN = 1.6
_NOISE_SHARE = 0.01
_MOST_PEAKS = 100


@dataclass(frozen=True, order=True)
class Comparison:
    similarity: float
    matched_peaks: int
    measured_peaks: int
    library_peaks: int


def fragments(spectrum: Spectrum, precursor: float, charge: int, tolerance: float) -> Peaks:
    """Centroided, without noise or precursor, and summing to 1."""
    from ms_entropy import clean_spectrum

    peaks = spectrum.peaks()
    mz, intensity = peaks.T
    # Fragments of a multiply charged ion may lie above it.
    peaks = peaks[(np.abs(mz - precursor) > _PRECURSOR_MARGIN) & (mz < precursor * charge) & (intensity > 0)]
    if not len(peaks):
        return np.zeros((0, 2), np.float32)
    peaks[:, 1] /= peaks[:, 1].max()
    cleaned = clean_spectrum(
        peaks.astype(np.float32),
        noise_threshold=_NOISE_SHARE,
        min_ms2_difference_in_da=2 * tolerance,
        max_peak_num=_MOST_PEAKS,
    )
    return np.asarray(cleaned, np.float32)


def compare(measured: Peaks, reference: Peaks, tolerance: float) -> Comparison:
    from ms_entropy import calculate_entropy_similarity

    similarity = calculate_entropy_similarity(
        measured, reference, ms2_tolerance_in_da=tolerance, clean_spectra=False
    )
    matched = (np.abs(measured[:, :1] - reference[:, 0]) <= tolerance).any(axis=1).sum()
    return Comparison(round(float(similarity), 4), int(matched), len(measured), len(reference))
