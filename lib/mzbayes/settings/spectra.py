"""Options of the `spectra` stage."""

from dataclasses import dataclass

from mzbayes.settings import Settings, option


@dataclass(frozen=True, kw_only=True)
class SpectraSettings(Settings):
    fragment_tolerance: float = option(
        float,
        0.02,
        "Fragment tolerance (Da)",
        "Two fragment peaks match if their m/z differ by no more than this, in daltons.",
        minimum=0.0005,
        maximum=1,
        advanced=False,
    )
    link_spectra_by: str = option(
        str,
        "auto",
        "Link spectra to features by",
        "identifier: a field of the spectrum holds the feature's id. precursor: by m/z and retention time. "
        "auto: by identifier where the precursors bear that out, or else by precursor.",
        choices=("auto", "identifier", "precursor"),
    )
    precursor_tolerance: float = option(
        float,
        0.01,
        "Precursor tolerance (Da)",
        "How far a measured spectrum's precursor may lie from its feature's m/z, in daltons.",
        minimum=0.0005,
        maximum=2,
    )
    spectrum_rt_window: float = option(
        float,
        15.0,
        "Time between a spectrum and its feature (s)",
        "When linking by precursor, how far a spectrum may lie from its feature's time, in seconds.",
        minimum=0.1,
        maximum=3600,
    )
