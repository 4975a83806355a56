"""MS2 spectra as evidence: measured ones, compared with a library's spectra of each candidate."""

from mzbayes.priors.spectra.evidence import LIBRARY_MATCH, SPECTRAL_SCORES, read, spectrum_evidence, weigh
from mzbayes.priors.spectra.formats import read_libraries, read_spectra
from mzbayes.priors.spectra.spectrum import Spectrum
from mzbayes.priors.spectra.stage import score_spectra

__all__ = [
    "LIBRARY_MATCH",
    "SPECTRAL_SCORES",
    "Spectrum",
    "read",
    "read_libraries",
    "read_spectra",
    "score_spectra",
    "spectrum_evidence",
    "weigh",
]
