"""Run tempered chains until their estimates of pathway activity are exact enough."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mzbayes.arrays import Floats
from mzbayes.models.shared.chains import Progress, map_chains
from mzbayes.models.shared.diagnostics import ChainEstimate, effective_size, pooled, split_rhat
from mzbayes.pathways.kernels import all_active, run_sweeps
from mzbayes.pathways.model import Model
from mzbayes.settings.pathways import PathwaySettings

CHAINS = 4
TEMPERATURES = 5
# With this Monte Carlo error, a gap of 0.1 between two runs is nearly five standard deviations.
TARGET_ERROR = 0.015
BATCHES = 10
FIRST_SWEEPS = 300
GROWTH = 1.5
_SHORT_RUN = 10
_TUNING_RUNS = 6
_TARGET_EXCHANGE = 0.25


@dataclass(frozen=True)
class Posterior:
    activity: Floats
    presence: Floats
    error: Floats
    diagnostics: dict[str, object]


class TemperedChain:
    """A ladder of replicas. The likelihood's power at each is set in the warm-up, and then stays."""

    def __init__(self, model: Model, random: np.random.Generator) -> None:
        self.model, self.random = model, random
        self.state = all_active(model, TEMPERATURES)
        self.activity: list[Floats] = []
        self.presence = np.zeros(len(model.bin_of))
        self.exchanges = np.zeros(TEMPERATURES - 1)
        # Cooling from the prior starts each replica in a mode of its own.
        for power in np.geomspace(0.01, 1, 4):
            self.powers = np.full(TEMPERATURES, power)
            self._run(_SHORT_RUN)
        gaps = np.full(TEMPERATURES - 1, 0.3)
        for _ in range(_TUNING_RUNS):
            self.powers = np.exp(-np.concatenate([[0.0], gaps.cumsum()]))
            self._run(_SHORT_RUN)
            gaps = np.minimum(gaps * np.exp(self.exchanges / _SHORT_RUN - _TARGET_EXCHANGE), 1.0)
            self.exchanges[:] = 0
        self.presence[:] = 0

    def _run(self, sweeps: int) -> Floats:
        activity = np.zeros(len(self.model.prior_log_odds))
        run_sweeps(
            self.model, self.state, self.powers, sweeps, activity, self.presence, self.exchanges, self.random
        )
        return activity / sweeps

    @property
    def sweeps(self) -> int:
        return len(self.activity) * _SHORT_RUN

    def extend(self, sweeps: int, progress: Progress) -> None:
        while self.sweeps < sweeps:
            self.activity.append(self._run(_SHORT_RUN).astype(np.float32))
            progress(_SHORT_RUN)

    def estimate(self) -> ChainEstimate:
        batches = np.array(self.activity).reshape(BATCHES, len(self.activity) // BATCHES, -1)
        means = batches.mean(axis=1, dtype=np.float64)
        return ChainEstimate(
            "", means.mean(axis=0), means[: BATCHES // 2].mean(axis=0), means.var(axis=0, ddof=1) / BATCHES
        )


def sample_activity(model: Model, settings: PathwaySettings) -> Posterior:
    """Posterior probabilities of the pathways and of the compounds."""
    chains: dict[int, TemperedChain] = {}

    def extend(sweeps: int, number: int, random: np.random.Generator, progress: Progress) -> ChainEstimate:
        if number not in chains:
            chains[number] = TemperedChain(model, random)
        chains[number].extend(sweeps, progress)
        return chains[number].estimate()

    done, step = 0, BATCHES * _SHORT_RUN
    limit = settings.pathway_sweeps // step * step
    while True:
        sweeps = min(max(FIRST_SWEEPS, -int(-done * GROWTH // step) * step), limit)
        estimates = map_chains(
            partial(extend, sweeps), range(CHAINS), settings.seed, settings.threads, sweeps - done
        )
        done = sweeps
        activity = pooled([estimate.probability for estimate in estimates]).clip(0, 1)
        sizes = effective_size(estimates)
        error = np.sqrt(activity * (1 - activity) / np.maximum(sizes, 1))
        if error.max() <= TARGET_ERROR or done == limit:
            break
    ordered = [chains[number] for number in range(CHAINS)]
    uncertain = sizes[(activity > 0.05) & (activity < 0.95) & np.isfinite(sizes)]
    return Posterior(
        activity,
        (pooled([chain.presence for chain in ordered]) / done).clip(0, 1),
        error,
        {
            "converged": bool(error.max() <= TARGET_ERROR),
            "chains": CHAINS,
            "sweeps": done,
            "largest_error": round(float(error.max()), 4),
            "rhat_max": round(float(split_rhat(estimates).max()), 4),
            "ess_min": round(float(uncertain.min())) if len(uncertain) else None,
            "likelihood_powers": pooled([chain.powers for chain in ordered]).round(3),
            "exchange_rates": (pooled([chain.exchanges for chain in ordered]) / done).round(3),
        },
    )
