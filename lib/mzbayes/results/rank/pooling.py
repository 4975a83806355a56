"""One posterior from those of chains that ran as separate jobs."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.errors import InputError
from mzbayes.models.shared.diagnostics import pooled, pooled_error, record_agreement, rhat
from mzbayes.runlog import RunLog
from mzbayes.tables.candidates import feature_starts
from mzbayes.tables.formats import current
from mzbayes.tables.schemas import CHAIN_PREFIX, SUPPORT_PREFIX

_DEFINING = ("problem", "model", "feature_id", "compound_id", "adduct", "isotope", "prior")
_USUAL_SWEEPS = 1600  # Kept by the default chain of format 1.


def chain_columns(posterior: pd.DataFrame) -> list[str]:
    """Named `chain_SEED_NUMBER`, in the order of those numbers."""
    return sorted((name for name in posterior.columns if name.startswith(CHAIN_PREFIX)), key=_chain_order)


def without_repeats(posteriors: Iterable[pd.DataFrame]) -> list[pd.DataFrame]:
    """The same tables, holding each column that they have in common only once in memory."""
    tables: list[pd.DataFrame] = []
    for table in posteriors:
        first = tables[0] if tables else table
        same = [name for name in table.columns if name in first and first[name].equals(table[name])]
        tables.append(table.assign(**{name: first[name] for name in same}))
    return tables


def pool_posteriors(posteriors: Sequence[pd.DataFrame], log: RunLog) -> pd.DataFrame:
    """Every chain counts once, by its length. The order of the posteriors does not matter."""
    posteriors = [current(table) for table in posteriors]
    if len(posteriors) == 1:
        return posteriors[0]
    _check_same_problem(posteriors)
    if not all("sweeps" in table for table in posteriors):
        log.warn(
            f"Posteriors from an earlier mzbayes do not say how long their chains were; {_USUAL_SWEEPS:,} "
            "kept sweeps, the default, are assumed. If they were of another length, sample them again."
        )
    ordered = sorted(posteriors, key=_longest_first)
    holders: dict[str, pd.DataFrame] = {}
    for posterior in ordered:
        for name in chain_columns(posterior):
            if holders.setdefault(name, posterior) is not posterior:
                log.warn(
                    "Some chains have the same seed and number. Each counts once, at its longest. "
                    "Give each job of `mzbayes sample` its own --first-chain or --seed."
                )
    holders = {name: holders[name] for name in sorted(holders, key=_chain_order)}
    chains = {name: holder[name].to_numpy() for name, holder in holders.items()}
    estimates, sweeps = list(chains.values()), [_sweeps(holder) for holder in holders.values()]
    support = {
        name: pooled([holder[name].to_numpy() for holder in holders.values()], sweeps)
        for name in ordered[0].columns
        if name.startswith(SUPPORT_PREFIX)
    }
    # The jobs' logs describe only their own chains. Posteriors hold no half chains, so this R-hat is unsplit.
    worst = round(float(rhat(estimates).max()), 4) if len(chains) > 1 else None
    log.diagnostics["pooled"] = {"chains": len(chains), "sweeps": sweeps, "rhat_max": worst}
    if len(chains) > 1:
        record_agreement(estimates, feature_starts(ordered[0]), log)
    error = pooled_error([own_error(one) ** 2 * len(chain_columns(one)) for one in holders.values()], sweeps)
    return ordered[0].assign(probability=pooled(estimates, sweeps), mc_error=error, **chains, **support)


def own_error(posterior: pd.DataFrame) -> Floats:
    """What the chains' batches say of each row's error. Posteriors of format 1 do not hold it."""
    return posterior["mc_error"].to_numpy() if "mc_error" in posterior else np.full(len(posterior), np.nan)


def _sweeps(posterior: pd.DataFrame) -> int:
    return int(posterior["sweeps"].iloc[0]) if "sweeps" in posterior else _USUAL_SWEEPS


def _longest_first(posterior: pd.DataFrame) -> tuple[object, ...]:
    """Content settles a tie, as between two burn-ins of one chain."""
    names = [_chain_order(name) for name in chain_columns(posterior)]
    return -_sweeps(posterior), names, posterior["probability"].to_numpy().tobytes()


def _check_same_problem(posteriors: Sequence[pd.DataFrame]) -> None:
    first = posteriors[0]
    for number, other in enumerate(posteriors, 1):
        if not chain_columns(other):
            raise InputError(f"Posterior {number} has no chain; give the output of `mzbayes sample`.")
        if not np.all([name in other and other[name].equals(first[name]) for name in _DEFINING]):
            raise InputError(
                f"Posteriors 1 and {number} are of different problems; pool only runs of `mzbayes sample` "
                "with the same priors, links and deltas."
            )


def _chain_order(name: str) -> list[str]:
    return [part.zfill(12) for part in name.split("_")]
