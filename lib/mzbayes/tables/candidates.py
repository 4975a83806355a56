"""Reading a table of candidates: what every stage after `match` needs to know about its rows."""

import numpy as np
import pandas as pd

from mzbayes.arrays import NO_ROW, Flags, Floats, Ints
from mzbayes.errors import InputError
from mzbayes.tables.schemas import UNKNOWN

# Log ratios stay finite, so that they can be subtracted. A confirmed identity outweighs all else.
IMPOSSIBLE = -200.0
CERTAIN = 2000.0
# Probabilities from which an answer is called likely, and confident.
LIKELY, CONFIDENT = 0.5, 0.9


def standard_order(features: pd.DataFrame) -> Ints:
    """The order in which models take a table's rows, so that the order in the file changes nothing."""
    keys = ["mz", "rt", "polarity", "intensity", "id"]
    return features[keys].reset_index(drop=True).sort_values(keys).index.to_numpy(np.int64)


def feature_starts(candidates: pd.DataFrame) -> Ints:
    """The row at which each feature's candidates start, and the end: a CSR index."""
    ids = candidates["feature_id"].array
    starts = np.flatnonzero(np.concatenate([[True], ids[1:] != ids[:-1], [True]]))
    in_order = len(ids) and np.array_equal(candidates["candidate"], np.arange(len(ids)))
    if not in_order or len(ids[starts[:-1]].unique()) < len(starts) - 1:
        raise InputError(
            "The table of candidates is empty, or its rows were filtered or sorted; "
            "give it as the earlier stage wrote it, and filter the rankings instead."
        )
    return starts


def owners(starts: Ints) -> Ints:
    """Each row's feature, numbered in order."""
    return np.repeat(np.arange(len(starts) - 1), np.diff(starts))


def is_named(candidates: pd.DataFrame) -> Flags:
    return (candidates["compound_id"] != UNKNOWN).to_numpy(bool)


def is_unexplained(candidates: pd.DataFrame) -> Flags:
    """Each feature's plain `unknown`, which has neither a formula nor a parent."""
    return np.asarray(candidates["unexplained"] == 1)


def feature_rows(candidates: pd.DataFrame, features: pd.DataFrame) -> Ints:
    """Each candidate's row in the feature table."""
    rows, absent = _look_up(candidates["feature_id"], features["id"])
    if absent:
        raise InputError(
            f"The feature table has no feature '{absent[0]}'; give the table that `match` was given."
        )
    return rows


def compound_rows(candidates: pd.DataFrame, compounds: pd.DataFrame) -> Ints:
    """Each candidate's row among the database's compounds, or NO_ROW for an unknown."""
    rows, absent = _look_up(candidates["compound_id"], compounds["id"])
    if lacking := [name for name in absent if name != UNKNOWN]:
        raise InputError(
            f"The database has no compound '{lacking[0]}'; give the --database that `match` was given."
        )
    return np.where(is_named(candidates), rows, NO_ROW)


def log_sums(scores: Floats, starts: Ints) -> Floats:
    """ln(sum of exp(score)) for each feature; minus infinity where all its scores are."""
    peaks = np.nan_to_num(np.maximum.reduceat(scores, starts[:-1]), neginf=0.0)
    with np.errstate(divide="ignore"):
        sums = np.log(np.add.reduceat(np.exp(scores - np.repeat(peaks, np.diff(starts))), starts[:-1]))
    return np.asarray(peaks + sums)


def normalise(scores: Floats, starts: Ints) -> Floats:
    """Probabilities within each feature, from log scores."""
    return np.exp(scores - np.repeat(log_sums(scores, starts), np.diff(starts)))


def combined_codes(*columns: "pd.Series[str] | Ints") -> Ints:
    """A number from 0 for each distinct combination of the columns' values, in order of appearance."""
    codes, span = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        if isinstance(column, np.ndarray) and column.dtype.kind == "i":
            own = column - (least := int(column.min(initial=0)))
            size = int(column.max(initial=0)) - least + 1
        else:
            own, distinct = pd.factorize(column)
            size = len(distinct)
        if span * size >= 2**62:
            (codes, firsts), (own, seconds) = pd.factorize(codes), pd.factorize(own)
            span, size = len(firsts), len(seconds)
        codes, span = codes * size + own, span * size
    return pd.factorize(codes)[0].astype(np.int64, copy=False)


def _look_up(keys: "pd.Series[str]", known: "pd.Series[str]") -> tuple[Ints, list[str]]:
    codes, distinct = pd.factorize(keys)
    rows = pd.Index(known).get_indexer(distinct).astype(np.int64)
    return rows[codes], list(distinct[rows < 0])
