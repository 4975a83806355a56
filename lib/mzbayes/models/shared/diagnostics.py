"""Convergence of estimated probabilities, from their means over batches of sweeps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mzbayes.arrays import Floats, Ints
from mzbayes.runlog import RunLog

RHAT_LIMIT = 1.05
# Chains disagree on a feature if their estimates for one of its candidates are this far apart.
DISAGREEMENT = 0.2
TOLERATED_SHARE = 0.01
# Nearer than this to 0 or 1, a probability has too few events to say how well it mixes.
UNCERTAIN = 0.05


@dataclass(frozen=True)
class ChainEstimate:
    """One chain's probabilities, those of its first half, and their squared Monte Carlo error."""

    name: str
    probability: Floats
    first_half: Floats
    squared_error: Floats
    sweeps: int = 0

    @property
    def halves(self) -> tuple[Floats, Floats]:
        return self.first_half, 2 * self.probability - self.first_half


def rhat(estimates: Sequence[Floats]) -> Floats:
    """R-hat of yes-or-no quantities, from each chain's or half chain's probability. 1 where all agree."""
    mean = pooled(estimates)
    between = sum(((estimate - mean) ** 2 for estimate in estimates), np.zeros_like(mean))
    within = sum((estimate * (1 - estimate) for estimate in estimates), np.zeros_like(mean))
    # The floor keeps the figure finite where each chain is certain of a different answer.
    ratio = between / max(len(estimates) - 1, 1) / np.maximum(within / len(estimates), 1e-3)
    return np.asarray(np.sqrt(1 + ratio))


def split_rhat(chains: Sequence[ChainEstimate]) -> Floats:
    return rhat([half for chain in chains for half in chain.halves])


def effective_size(chains: Sequence[ChainEstimate]) -> Floats:
    """How many independent draws would be as exact as the pooled estimate. Infinite where it is exact.

    The error comes from the batches within chains, or from the spread between them if that is larger.
    """
    mean = pooled([chain.probability for chain in chains])
    within = pooled([chain.squared_error for chain in chains])
    between = pooled([(chain.probability - mean) ** 2 for chain in chains])
    error = np.maximum(within / len(chains), between / max(len(chains) - 1, 1))
    return np.divide(mean * (1 - mean), error, out=np.full_like(mean, np.inf), where=error > 1e-14)


def diagnose(chains: Sequence[ChainEstimate], starts: Ints, log: RunLog) -> None:
    """Record how well the chains of features' candidates mixed, and warn if they disagree."""
    mean = pooled([chain.probability for chain in chains])
    sizes = effective_size(chains)[(mean > UNCERTAIN) & (mean < 1 - UNCERTAIN)]
    sizes = sizes[np.isfinite(sizes)]
    worst = np.maximum.reduceat(split_rhat(chains), starts[:-1])
    log.diagnostics["sample"] = {
        "chains": len(chains),
        "rhat_max": round(float(worst.max()), 4),
        "share_of_features_above_rhat_limit": round(float(np.mean(worst > RHAT_LIMIT)), 4),
        "rhat_limit": RHAT_LIMIT,
        "ess_min": round(float(sizes.min())) if len(sizes) else None,
        "ess_median": round(float(np.median(sizes))) if len(sizes) else None,
    }
    compared = [chain.probability for chain in chains] if len(chains) > 1 else chains[0].halves
    check_agreement(compared, starts, log)


def check_agreement(estimates: Sequence[Floats], starts: Ints, log: RunLog) -> None:
    gaps = chain_gaps(estimates, starts)
    disputed = int(np.sum(gaps > DISAGREEMENT))
    log.diagnostics["agreement"] = {"largest_gap": round(float(gaps.max()), 4), "features_disputed": disputed}
    if disputed > TOLERATED_SHARE * len(gaps):
        log.warn(
            f"The chains disagree: for {disputed:,} of {len(gaps):,} features a probability differs by more "
            f"than {DISAGREEMENT} (see chain_gap in the annotations). Raise --iterations or --chains."
        )


def chain_gaps(estimates: Sequence[Floats], starts: Ints) -> Floats:
    """For each feature, the widest difference between two chains in any candidate's probability."""
    lowest, highest = estimates[0], estimates[0]
    for estimate in estimates[1:]:
        lowest, highest = np.minimum(lowest, estimate), np.maximum(highest, estimate)
    return np.maximum.reduceat(highest - lowest, starts[:-1])


def pooled(arrays: Sequence[Floats], sweeps: Sequence[int] = ()) -> Floats:
    """The mean, weighed by the chains' lengths where those are given."""
    weights = [count / max(sweeps) for count in sweeps] or [1.0] * len(arrays)
    weighed = (weight * array for weight, array in zip(weights, arrays, strict=True))
    return sum(weighed, np.zeros(len(arrays[0]))) / sum(weights)
