"""From a table of retention times to each candidate's evidence."""

from functools import partial

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, sums_by
from mzbayes.files.stage_tables import read_stage_table
from mzbayes.models import model_of
from mzbayes.models.shared.problem import Problem
from mzbayes.priors.retention.axis import TimeAxis
from mzbayes.runlog import RunLog
from mzbayes.tables.retention import (
    PREDICTED,
    RETENTION,
    STANDARD,
    STEREOISOMER,
    SUPPLIED,
    check_times,
    timed_pairs,
)

read = partial(read_stage_table, schema=RETENTION)


def weigh(problem: Problem, retention: pd.DataFrame, log: RunLog) -> dict[str, Floats]:
    if retention.empty:
        return {}
    if own := model_of(problem.candidates).retention:
        return {"evidence_retention": own(problem.candidates, retention)}
    evidence = retention_evidence(problem.candidates, retention)
    return {name: evidence[name].to_numpy() for name in evidence.columns}


def retention_evidence(candidates: pd.DataFrame, retention: pd.DataFrame) -> pd.DataFrame:
    """`evidence_retention` and `evidence_standard`: natural-log ratios against an unknown compound.

    A compound with a standard is judged by that alone. Its stereoisomers' evidence is in the first column,
    since nobody has measured them.
    """
    check_times(retention)
    axis, times = TimeAxis.of(candidates), candidates["rt"].to_numpy(float)

    def mixed_in(otherwise: Floats, *bases: str) -> Floats:
        """Each candidate's ratio, averaged over its compound's rows of these bases; NaN without any."""
        entries = retention[retention["basis"].isin(bases)]
        rows, found = timed_pairs(candidates, entries)
        rt, weight, scale, spread = (
            entries[c].to_numpy()[found] for c in ("rt", "weight", "scale", "spread")
        )
        if PREDICTED in bases:
            ratios = axis.predicted_ratio(times[rows], axis.position(rt), spread)
        else:
            ratios = axis.measured_ratio(times[rows], rt, scale)
        sums = sums_by(rows, weight * ratios + (1 - weight) * otherwise[rows], len(times))
        sizes = np.bincount(rows, minlength=len(times))
        return sums / np.where(sizes > 0, sizes, np.nan)

    unknown = np.ones(len(times))
    predicted = np.nan_to_num(mixed_in(unknown, PREDICTED, SUPPLIED), nan=1)
    related = mixed_in(predicted, STEREOISOMER)
    measured = mixed_in(unknown, STANDARD)
    unmeasured = np.where(np.isnan(related), predicted, related)
    return pd.DataFrame(
        {
            "evidence_retention": np.log(np.where(np.isnan(measured), unmeasured, 1)),
            "evidence_standard": np.log(np.nan_to_num(measured, nan=1)),
        },
        index=candidates.index,
    )
