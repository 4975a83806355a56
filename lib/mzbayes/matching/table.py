"""The table of candidates, from any model's hits."""

from typing import Any

import numpy as np
import pandas as pd

from mzbayes.matching.search import texts_at
from mzbayes.schemas import CANDIDATES, UNKNOWN
from mzbayes.settings.match import MatchSettings

_FROM_COMPOUND = ("name", "formula", "kegg", "inchikey", "structure")
_BOOKKEEPING = ("feature", "compound", "form")
_HIT_COLUMNS: dict[str, Any] = {
    **dict.fromkeys(("adduct", "isotope", "ion_formula"), ""),
    **{"theoretical_mz": np.nan, "abundance": 1.0, "main_ion": 0},
}


def candidate_table(
    hits: pd.DataFrame, features: pd.DataFrame, compounds: pd.DataFrame, settings: MatchSettings
) -> pd.DataFrame:
    """The hits by feature, otherwise in their order, each feature ending with its plain `unknown` row.

    A hit whose `compound` is -1 is an unknown that keeps its other columns, `formula` among them.
    One without a `theoretical_mz` is its feature's plain unknown, and comes last.
    Columns of the model's own are kept; on the added rows they are empty, or 0 if they hold integers.
    """
    hits = hits.assign(**{name: value for name, value in _HIT_COLUMNS.items() if name not in hits})
    brought = hits.loc[hits["theoretical_mz"].isna(), "feature"]
    lacking = np.setdiff1d(np.arange(len(features)), brought)
    feature = np.concatenate([hits["feature"].to_numpy(np.int64), lacking])
    order = np.argsort(feature, kind="stable")
    feature, hit = feature[order], np.where(order < len(hits), order, -1)
    compound = np.append(hits["compound"].to_numpy(np.int64), -1)[hit]

    columns: dict[str, Any] = {
        name: _at(hits[name], hit) for name in hits.columns if name not in _BOOKKEEPING
    }
    for name in _FROM_COMPOUND:
        known = texts_at(compounds[name], compound)
        columns[name] = known.where(compound >= 0, columns[name]) if name in columns else known
    columns |= {name: _at(features[name], feature) for name in ("mz", "rt", "polarity", "intensity")}
    columns |= {
        "candidate": np.arange(len(feature)),
        "feature_id": texts_at(features["id"], feature),
        "compound_id": texts_at(compounds["id"], compound).where(compound >= 0, UNKNOWN),
        "ppm_error": (columns["mz"] / columns["theoretical_mz"] - 1) * 1e6,
        "model": settings.model,
        "ppm": float(settings.ppm),
    }
    names = dict.fromkeys([*CANDIDATES.required, *columns])
    return pd.DataFrame({name: columns[name] for name in names}, copy=False)


def _at(column: "pd.Series[Any]", positions: np.ndarray) -> Any:
    if column.dtype.kind in "iub":
        return np.append(column.to_numpy(np.int64), 0)[positions]
    if column.dtype.kind == "f":
        return np.append(column.to_numpy(float), np.nan)[positions]
    return texts_at(column, positions)
