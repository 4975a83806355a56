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
