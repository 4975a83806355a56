"""Which features are correlated, over all samples and within each group."""

from typing import Any

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.runlog import RunLog
from mzbayes.settings.correlate import CorrelateSettings
from mzbayes.statistics.correlation import (
    MIN_SHARED_SAMPLES,
    Correlations,
    correlate_rows,
)
from mzbayes.statistics.rewiring import difference_p_values
from mzbayes.statistics.significance import benjamini_hochberg, rounded
from mzbayes.statistics.study import Study, prepare_study
from mzbayes.tables.results import (
    CORRELATIONS,
    best_compounds,
    check_same_features,
    empty_table,
    in_rank_order,
)

# A feature stands for a compound only if it is at least this likely to be it.
MIN_COMPOUND_PROBABILITY = 0.2
MIN_GROUP_SIZE = 6
MAX_GROUPS = 8


def correlate_features(
    features: pd.DataFrame,
    settings: CorrelateSettings,
    *,
    rankings: pd.DataFrame | None = None,
    samples: pd.DataFrame | None = None,
    log: RunLog | None = None,
) -> pd.DataFrame:
    """The significant pairs, as a table in `CORRELATIONS`."""
    log = log or RunLog()
    log.used("correlate", settings)
    study = prepare_study(features, samples, settings)
    if study.values.shape[1] < MIN_SHARED_SAMPLES:
        log.warn(
            f"Correlation was skipped: it needs {MIN_SHARED_SAMPLES} study samples, "
            f"and the table has {study.values.shape[1]}."
        )
        return empty_table(CORRELATIONS)
    chosen = _choose(features, study.values, rankings, settings, log)
    if len(chosen) < 2:
        log.warn("Correlation was skipped: fewer than two of the features to correlate have enough values.")
        return empty_table(CORRELATIONS)

    values = study.values[chosen]
    overall = correlate_rows(values, settings.correlation)
    q_value, significant = _judge(overall, settings)
    columns: dict[str, Any] = {
        "correlation": overall.coefficients,
        "samples": overall.samples.astype(np.int64),
        "p_value": overall.p_values,
        "q_value": q_value,
        "significant": significant,
        **_by_group(values, _large_groups(study, log), settings),
    }
    kept = np.flatnonzero(np.logical_or.reduce([flags for flags in columns.values() if flags.dtype == bool]))
    sources, targets = (features["id"].array[chosen[end[kept]]] for end in np.triu_indices(len(chosen), 1))
    log.estimates["correlate"] = {"features": len(chosen), "samples": values.shape[1]} | (
        {} if overall.shrinkage is None else {"shrinkage": round(overall.shrinkage, 6)}
    )
    log.note(
        f"{settings.correlation.capitalize()} correlation of {len(chosen):,} features in {values.shape[1]} "
        f"samples: {significant.sum():,} pairs pass at a false discovery rate of {settings.fdr:g}."
    )
    return pd.DataFrame(
        {"source_id": sources, "target_id": targets, "method": settings.correlation}
        | {
            name: rounded(column[kept]) if column.dtype == float else column[kept].astype(np.int64)
            for name, column in columns.items()
        }
    )


def _choose(
    features: pd.DataFrame,
    values: Floats,
    rankings: pd.DataFrame | None,
    settings: CorrelateSettings,
    log: RunLog,
) -> Ints:
    """The rows to correlate, in the table's order."""
    counts = (~np.isnan(values)).sum(axis=1)
    varying = np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)
    usable = varying & (counts >= max(MIN_SHARED_SAMPLES, settings.min_measured * values.shape[1]))
    rows = features[["id", "intensity", "group"]].assign(row=np.arange(len(features)))[usable]
    rows = rows.sort_values("intensity", ascending=False, kind="stable")
    if settings.correlate_among == "compounds" and rankings is None:
        rows = rows.drop_duplicates("group")
    elif settings.correlate_among == "compounds" and rankings is not None:
        check_same_features(rankings["feature_id"], features["id"], "rankings", "feature table")
        best = best_compounds(in_rank_order(rankings, MIN_COMPOUND_PROBABILITY), MIN_COMPOUND_PROBABILITY)
        best = best.assign(derived=(best["parent_id"] != "") | (best["isotope"] != ""))
        rows = (
            rows.merge(
                best[["feature_id", "compound_id", "derived", "probability"]],
                left_on="id",
                right_on="feature_id",
            )
            .sort_values(["derived", "probability"], ascending=[True, False], kind="stable")
            .drop_duplicates("compound_id")
        )
    if len(rows) > settings.max_correlated:
        log.warn(
            f"Only {settings.max_correlated:,} of {len(rows):,} features were correlated, the most probable "
            "or most intense; --max-correlated sets the limit."
        )
    return np.sort(rows["row"].to_numpy(np.int64)[: settings.max_correlated])


def _judge(found: Correlations, settings: CorrelateSettings) -> tuple[Floats, Flags]:
    adjusted = benjamini_hochberg(found.p_values)
    # Shrinkage makes partial correlations small, so their size is no guide.
    floor = 0 if settings.correlation == "partial" else settings.min_correlation
    return adjusted, (adjusted <= settings.fdr) & (np.abs(found.coefficients) >= floor)


def _large_groups(study: Study, log: RunLog) -> dict[str, Ints]:
    if len(study.groups) < 2:
        return {}
    large = {name: members for name, members in study.groups.items() if len(members) >= MIN_GROUP_SIZE}
    kept = dict(list(large.items())[:MAX_GROUPS])
    if len(kept) < len(study.groups):
        log.note(
            f"{len(study.groups) - len(kept)} of {len(study.groups)} groups have no correlations of their "
            f"own: these are computed for up to {MAX_GROUPS} groups of at least {MIN_GROUP_SIZE} samples."
        )
    return kept


def _by_group(values: Floats, groups: dict[str, Ints], settings: CorrelateSettings) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name, members in groups.items():
        found = correlate_rows(values[:, members], settings.correlation)
        columns[f"correlation_{name}"] = found.coefficients
        columns[f"q_value_{name}"], columns[f"significant_{name}"] = _judge(found, settings)
    gap = adjusted = np.full(len(values) * (len(values) - 1) // 2, np.nan)
    if len(groups) > 1:
        coefficients = [columns[f"correlation_{name}"] for name in groups]
        gap = np.fmax.reduce(coefficients) - np.fmin.reduce(coefficients)
        adjusted = benjamini_hochberg(difference_p_values(values, list(groups.values())))
    return {"difference": gap, "difference_q_value": adjusted, "differs": adjusted <= settings.fdr} | columns
