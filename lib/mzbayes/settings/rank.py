"""Options of the `rank` stage."""

from dataclasses import dataclass

from mzbayes.settings import Settings, option

# Rankings of this many rows take a few megabytes, so little would be gained by leaving any out.
ALWAYS_WHOLE, USUAL_LISTED = 10_000, 0.001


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
    listed_probability: float | None = option(
        float,
        None,
        "Least probability to list",
        "The rankings leave out candidates below this, except each feature's first three names, and add "
        "their probability to its unknown. 0 lists every candidate. "
        f"Default: {USUAL_LISTED} where there are over {ALWAYS_WHOLE:,} candidates, else 0.",
        minimum=0,
        maximum=0.05,
    )
