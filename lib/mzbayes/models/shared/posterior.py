"""The posterior table, from any model's chains."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mzbayes.models.shared.diagnostics import (
    ChainEstimate,
    diagnose,
    errors_of_sums,
    judge_convergence,
    pooled,
    pooled_error,
)
from mzbayes.runlog import RunLog
from mzbayes.tables.candidates import feature_starts, owners


def posterior_table(
    priors: pd.DataFrame,
    chains: Sequence[ChainEstimate],
    columns: Mapping[str, Any],
    problem: Iterable[Any],
    log: RunLog,
) -> pd.DataFrame:
    """`schemas.POSTERIOR`, with diagnostics in the log.

    `columns` are the model's `support_*`, `supported_by` and `parent_id`. `problem` holds the arrays and
    numbers that define the distribution besides the prior; `rank` pools only posteriors that agree in them.
    """
    starts, estimates = feature_starts(priors), [chain.probability for chain in chains]
    diagnose(chains, starts, log)
    error = pooled_error([chain.squared_error for chain in chains])
    by_row = errors_of_sums(estimates, error, owners(starts), np.arange(len(priors)))
    judge_convergence(np.maximum.reduceat(by_row, starts[:-1]), log)
    return priors.assign(
        probability=pooled(estimates),
        **{chain.name: chain.probability for chain in chains},
        **columns,
        sweeps=chains[0].sweeps,
        mc_error=error,
        problem=_digest([priors["prior"].to_numpy(), *problem]),
    )


def _digest(parts: Iterable[Any]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(np.ascontiguousarray(part).tobytes())
    return digest.hexdigest()[:12]
