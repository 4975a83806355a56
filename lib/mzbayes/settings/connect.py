"""Options of the `connect` stage."""

from dataclasses import dataclass

from mzbayes.settings import Settings, option
from mzbayes.settings.common import ORGANISM


@dataclass(frozen=True, kw_only=True)
class ConnectSettings(Settings):
    organism: str = ORGANISM.field()
    adduct_links: str = option(
        str,
        "main",
        "Adduct links",
        "ipa: main links each ion form to the compound's main ion, all links every pair of forms.",
        choices=("main", "all", "none"),
    )
    isotope_links: bool = option(
        bool, True, "Isotope links", "ipa: link isotopologues whose intensities fit the formula."
    )
    biochemical_links: str = option(
        str,
        "reactions",
        "Biochemical links",
        "ipa and probmetab: link compounds that share a reaction, that differ by a listed transformation, "
        "or both.",
        choices=("reactions", "transformations", "both", "none"),
    )
    transformations: tuple[str, ...] = option(
        str,
        (),
        "Transformations",
        "ipa and probmetab: formula differences to use in place of the common ones, such as CH2 or O-NH. "
        "Repeat the option, or separate them with commas.",
        repeatable=True,
    )
    coelution_test: str = option(
        str,
        "time",
        "Test of co-elution",
        "ipa: adduct and isotope links count between features that are close in time, "
        "that have the same group label, or whose intensities correlate.",
        choices=("time", "group", "correlation"),
    )
    link_rt_window: float = option(
        float,
        3.0,
        "Co-elution window (s)",
        "ipa: the greatest difference in time between linked features, in seconds, for the test by time.",
        minimum=0,
        maximum=3600,
    )
    link_correlation: float = option(
        float,
        0.8,
        "Co-elution correlation",
        "ipa: the least Pearson correlation between linked features, for the test by correlation.",
        minimum=-1,
        maximum=1,
    )
    isotope_ratio_tolerance: float = option(
        float,
        0.8,
        "Isotope ratio tolerance",
        "ipa: an isotope link needs the observed over the expected ratio between this and its inverse.",
        minimum=0.01,
        maximum=1,
    )
