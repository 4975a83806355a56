"""From a table of retention times to each candidate's evidence."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, pairs_equal
from mzbayes.errors import InputError
from mzbayes.priors.retention.axis import TimeAxis
from mzbayes.priors.retention.table import PREDICTED, STANDARD, STEREOISOMER, SUPPLIED

PROBMETAB_OUTLIER_FACTOR = 0.1


def retention_evidence(candidates: pd.DataFrame, retention: pd.DataFrame) -> pd.DataFrame:
    """`evidence_retention` and `evidence_standard`: natural-log ratios against an unknown compound.

    A compound with a standard is judged by that alone. Its stereoisomers' evidence is in the first column,
    since nobody has measured them.
    """
    _check(retention)
    axis, times = TimeAxis.of(candidates), candidates["rt"].to_numpy(float)

    def mixed_in(otherwise: Floats, *bases: str) -> Floats:
        """Each candidate's ratio, averaged over its compound's rows of these bases; NaN without any."""
        entries = retention[retention["basis"].isin(bases)]
        rows, found = _pairs(candidates, entries)
        rt, weight, scale, spread = (
            entries[c].to_numpy()[found] for c in ("rt", "weight", "scale", "spread")
        )
        if PREDICTED in bases:
            ratios = axis.predicted_ratio(times[rows], axis.position(rt), spread)
        else:
            ratios = axis.measured_ratio(times[rows], rt, scale)
        return _mean_by_row(rows, weight * ratios + (1 - weight) * otherwise[rows], len(times))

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


def probmetab_retention(candidates: pd.DataFrame, retention: pd.DataFrame) -> Floats:
    """ln of ProbMetab's term: exp(-relative error), times 0.1 beyond the training errors' 95th percentile.

    A measured time takes the place of a predicted one, and a compound with neither has a factor of 1.
    """
    _check(retention)
    measured = retention["basis"].isin([STANDARD, STEREOISOMER])
    entries = retention[measured | ~retention["compound_id"].isin(retention["compound_id"][measured])]
    rows, found = _pairs(candidates, entries)
    errors = relative_errors(entries["rt"].to_numpy()[found], candidates["rt"].to_numpy(float)[rows])
    terms = np.log(PROBMETAB_OUTLIER_FACTOR) * (errors > entries["error_95"].to_numpy()[found]) - errors
    best = np.full(len(candidates), np.nan)
    np.fmax.at(best, rows, terms)
    return np.where(np.isnan(best), 0.0, best)


def relative_errors(predicted: Floats, observed: Floats) -> Floats:
    return np.abs(predicted - observed) / np.maximum(observed, 1)


def _pairs(candidates: pd.DataFrame, entries: pd.DataFrame) -> tuple[Ints, Ints]:
    """Each candidate that has a time, with each of its compound's entries."""
    codes, ids = pd.factorize(entries["compound_id"])
    own, distinct = pd.factorize(candidates["compound_id"])
    wanted = np.where(candidates["rt"].notna(), pd.Index(ids).get_indexer(distinct)[own], -1)
    return pairs_equal(wanted, codes)


def _mean_by_row(rows: Ints, values: Floats, count: int) -> Floats:
    sizes = np.bincount(rows, minlength=count)
    return np.bincount(rows, values, count) / np.where(sizes > 0, sizes, np.nan)


def _check(retention: pd.DataFrame) -> None:
    width = retention["scale"].where(retention["basis"].isin([STANDARD, STEREOISOMER]), retention["spread"])
    sound = (width > 0) & retention["weight"].between(0, 1, "left") & np.isfinite(retention["rt"] + width)
    if not sound.all():
        raise InputError(
            f"The retention time of '{retention['compound_id'][~sound].iloc[0]}' has no usable time, "
            "weight or error; give the unedited output of `mzbayes retention`."
        )
