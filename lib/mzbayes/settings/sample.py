"""Options of the `sample` stage."""

from dataclasses import dataclass
from typing import Any

from mzbayes.settings import Settings, option
from mzbayes.settings.common import SEED, THREADS


def _delta(links: str, models: tuple[str, ...] = ("ipa",)) -> Any:
    return option(
        float,
        1.0,
        f"Delta of {links} links",
        f"each step multiplies the prior by ({links} links + delta). "
        "A smaller delta gives the links more weight.",
        minimum=1e-6,
        maximum=1e6,
        models=models,
    )


@dataclass(frozen=True, kw_only=True)
class SampleSettings(Settings):
    iterations: int = option(
        int,
        2000,
        "Sweeps per chain",
        "The most often that a chain updates a feature, burn-in included. Four times as many halve the "
        "error. The joint model updates each feature only as often as its own error needs.",
        minimum=10,
        maximum=10**8,
    )
    burn_in: float = option(
        float, 0.2, "Burn-in share", "The share of each chain's sweeps to discard.", minimum=0, maximum=0.8
    )
    chains: int = option(
        int, 4, "Chains", "Independent chains, which are compared and then pooled.", minimum=1, maximum=64
    )
    first_chain: int = option(
        int,
        1,
        "Number of the first chain",
        "To run chains as separate jobs, give each job its own numbers; rank pools their posteriors.",
        minimum=1,
        maximum=10**6,
    )
    inference: str = option(
        str,
        "sampling",
        "Inference",
        "propagation is a quick approximation with no random numbers, which the first pass uses. "
        "It takes at most --iterations rounds.",
        choices=("sampling", "propagation"),
        models=("joint",),
    )
    seed: int = SEED.field()
    threads: int | None = THREADS.field()
    delta_adduct: float = _delta("adduct")
    delta_isotope: float = _delta("isotope")
    delta_biochemical: float = _delta("biochemical", ("ipa", "probmetab"))
