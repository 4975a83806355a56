"""Options of the `rank` stage."""

from dataclasses import dataclass

from mzbayes.settings import Settings, option


@dataclass(frozen=True, kw_only=True)
class RankSettings(Settings):
    clear_probability: float = option(
        float,
        0.8,
        "Probability of a clear winner",
        "MSI levels 1 and 2 need at least this probability for the best structure, besides their evidence.",
        minimum=0.5,
        maximum=1,
    )
    listed_probability: float = option(
        float,
        0.001,
        "Least probability to list",
        "The rankings leave out candidates below this, except each feature's first three structures, and add "
        "their probability to its unknown. 0 lists every candidate.",
        minimum=0,
        maximum=0.05,
    )
