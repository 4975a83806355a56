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
        "with main, an ion form is linked to its compound's main ion (ipa) or its family's leading ion "
        "(joint). all links every pair of forms for ipa, and is main for joint. none drops these links.",
        models=("joint", "ipa"),
        choices=("main", "all", "none"),
    )
    isotope_links: bool = option(
        bool,
        True,
        "Isotope links",
        "link isotopologues to their ion, where their intensities fit the formula.",
        models=("joint", "ipa"),
    )
    biochemical_links: str = option(
        str,
        "reactions",
        "Biochemical links",
        "Link compounds that share a reaction, that differ by a listed transformation, or both. "
        "The joint model takes only a reaction's substrate and product, and weighs hubs down.",
        choices=("reactions", "transformations", "both", "none"),
    )
    transformations: tuple[str, ...] = option(
        str,
        (),
        "Transformations",
        "Formula differences to use in place of the common ones, such as CH2 or O-NH. "
        "Repeat the option, or separate them with commas.",
        repeatable=True,
    )
    coelution_test: str = option(
        str,
        "time",
        "Test of co-elution",
        "adduct and isotope links count between features that are close in time, "
        "that have the same group label, or whose intensities correlate.",
        models=("ipa",),
        choices=("time", "group", "correlation"),
    )
    link_rt_window: float = option(
        float,
        3.0,
        "Co-elution window (s)",
        "the greatest difference in time between linked features, in seconds, for the test by time.",
        models=("ipa",),
        minimum=0,
        maximum=3600,
    )
    link_correlation: float = option(
        float,
        0.8,
        "Co-elution correlation",
        "the least Pearson correlation between linked features, for the test by correlation.",
        models=("ipa",),
        minimum=-1,
        maximum=1,
    )
    isotope_ratio_tolerance: float = option(
        float,
        0.8,
        "Isotope ratio tolerance",
        "an isotope link needs the observed over the expected ratio between this and its inverse.",
        models=("ipa",),
        minimum=0.01,
        maximum=1,
    )
