"""Options of `evaluate`."""

from dataclasses import dataclass

from mzbayes.settings import Settings, option


@dataclass(frozen=True, kw_only=True)
class EvaluateSettings(Settings):
    weigh: str = option(
        str,
        "features",
        "What counts equally",
        "With compounds, one that has many labelled features counts no more than one that has few.",
        choices=("features", "compounds"),
        advanced=False,
    )
    confident: float = option(
        float,
        0.9,
        "Probability of a confident call",
        "Calls with at least this probability have their accuracy reported on its own.",
        minimum=0.01,
        maximum=1,
    )
    calibration_bins: int = option(
        int,
        5,
        "Calibration bins",
        "The number of equal ranges of probability in the calibration table.",
        minimum=2,
        maximum=50,
    )
    probability_floor: float = option(
        float,
        0.001,
        "Floor of the log score",
        "A lower probability of the right answer counts as this, which keeps the score finite.",
        minimum=1e-300,
        maximum=0.1,
    )
