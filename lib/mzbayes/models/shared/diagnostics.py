"""Convergence of estimated probabilities, from their means over batches of sweeps."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mzbayes.arrays import Floats, Ints, sums_by
from mzbayes.runlog import RunLog

RHAT_LIMIT = 1.05
# Chains disagree on a feature if their estimates for one of its candidates are this far apart.
DISAGREEMENT = 0.2
# With a larger Monte Carlo error, another seed could well move a probability by 0.1.
ERROR_LIMIT = 0.05
_NOT_CONVERGED = "Not converged: "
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
    """Record how well the chains of features' candidates mixed."""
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
    record_agreement(compared, starts, log)


def record_agreement(estimates: Sequence[Floats], starts: Ints, log: RunLog) -> None:
    gaps = chain_gaps(estimates, starts)
    disputed = int(np.sum(gaps > DISAGREEMENT))
    log.diagnostics["agreement"] = {"largest_gap": round(float(gaps.max()), 4), "features_disputed": disputed}


def pooled_error(squared_errors: Sequence[Floats], sweeps: Sequence[int] = ()) -> Floats:
    """The standard error of `pooled` estimates, from each chain's own."""
    weights = np.array(sweeps or [1] * len(squared_errors), float)
    shares = weights / weights.sum()
    parts = (share**2 * np.maximum(own, 0) for share, own in zip(shares, squared_errors, strict=True))
    return np.asarray(np.sqrt(sum(parts)))


def errors_of_sums(estimates: Sequence[Floats], error: Floats, feature: Ints, codes: Ints) -> Floats:
    """For each row, the Monte Carlo error of the summed probability of the rows with its code.

    It is the spread between chains or, if that is larger, the bound that the rows' own `error` sets on the
    sum and on the rest of the feature. It is NaN where neither is known.
    """
    inside = sums_by(codes, error)[codes]
    within: Floats = np.minimum(inside, sums_by(feature, error)[feature] - inside).clip(min=0)
    if len(estimates) < 2:
        return within
    between = np.std([sums_by(codes, estimate) for estimate in estimates], axis=0, ddof=1)
    return np.asarray(np.fmax(within, between[codes] / np.sqrt(len(estimates))))


def judge_convergence(errors: Floats, log: RunLog) -> None:
    """From each feature's largest error. The verdict replaces any earlier one, which saw less."""
    log.warnings[:] = [message for message in log.warnings if not message.startswith(_NOT_CONVERGED)]
    if np.isnan(errors).all():
        return
    doubtful = int(np.sum(errors > ERROR_LIMIT))
    log.diagnostics["convergence"] = {
        "features_not_converged": doubtful,
        "largest_mc_error": round(float(np.nanmax(errors)), 4),
        "mc_error_limit": ERROR_LIMIT,
    }
    if doubtful:
        log.warn(
            f"{_NOT_CONVERGED}for {doubtful:,} of {len(errors):,} features a probability has a Monte Carlo "
            f"error above {ERROR_LIMIT} (see mc_error and converged in the annotations). "
            "Raise --iterations or --chains."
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
