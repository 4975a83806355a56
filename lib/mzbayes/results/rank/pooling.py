"""One posterior from those of chains that ran as separate jobs."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from mzbayes.errors import InputError
from mzbayes.models.shared.diagnostics import check_agreement, pooled, rhat
from mzbayes.runlog import RunLog
from mzbayes.tables.candidates import feature_starts
from mzbayes.tables.schemas import CHAIN_PREFIX, SUPPORT_PREFIX

_DEFINING = ("problem", "model", "feature_id", "compound_id", "adduct", "isotope", "prior")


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
    """Every chain counts once, and the order in which the posteriors are given does not matter."""
    if len(posteriors) == 1:
        return posteriors[0]
    _check_same_problem(posteriors)
    ordered = sorted(posteriors, key=lambda table: [_chain_order(name) for name in chain_columns(table)])
    holders: dict[str, pd.DataFrame] = {}
    for posterior in ordered:
        for name in chain_columns(posterior):
            if name in holders:
                log.warn(
                    "Some posteriors hold the same chain, which counts once. "
                    "Give each job of `mzbayes sample` its own --first-chain or --seed."
                )
            holders.setdefault(name, posterior)
    chains = {name: holders[name][name].to_numpy() for name in sorted(holders, key=_chain_order)}
    estimates = list(chains.values())
    support = {
        name: pooled([holder[name].to_numpy() for holder in holders.values()])
        for name in ordered[0].columns
        if name.startswith(SUPPORT_PREFIX)
    }
    # The diagnostics in the logs of the jobs describe only their own chains.
    log.diagnostics["pooled"] = {"chains": len(chains), "rhat_max": round(float(rhat(estimates).max()), 4)}
    check_agreement(estimates, feature_starts(ordered[0]), log)
    return ordered[0].assign(probability=pooled(estimates), **chains, **support)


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
