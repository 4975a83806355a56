"""Fold changes and tests between groups of samples, feature by feature."""

import numpy as np
import pandas as pd
from scipy import special

from mzbayes.arrays import Floats
from mzbayes.runlog import RunLog
from mzbayes.settings.correlate import CorrelateSettings
from mzbayes.statistics.significance import benjamini_hochberg, rounded
from mzbayes.statistics.study import prepare_study
from mzbayes.tables.results import GROUP_MEAN_PREFIX, STATISTICS, empty_table

# Below this variance of log2 values, a group holds one filled-in number rather than measurements.
MIN_VARIANCE = 1e-18


def compare_groups(
    features: pd.DataFrame, samples: pd.DataFrame, settings: CorrelateSettings, log: RunLog | None = None
) -> pd.DataFrame:
    """Welch's t-test or ANOVA of log2 intensities, as a table in `STATISTICS`."""
    log = log or RunLog()
    log.used("correlate", settings)
    study = prepare_study(features, samples, settings)
    names = np.array(list(study.groups))
    if len(names) < 2:
        log.warn("The sample sheet has fewer than two groups of study samples, so none were compared.")
        return empty_table(STATISTICS)

    counts, means, variances = np.stack(
        [_moments(study.values[:, members]) for members in study.groups.values()], axis=2
    )
    changes = means[:, 1:] - means[:, :1]
    largest = np.nan_to_num(np.abs(changes), nan=-1).argmax(axis=1)
    p_values = welch_test(counts, means, variances)
    adjusted = benjamini_hochberg(p_values)
    test = "Welch's t-test" if len(names) == 2 else "Welch's ANOVA"
    columns = {
        "feature_id": features["id"].array,
        "group": names[largest + 1],
        "reference": names[0],
        "log2_fold_change": rounded(changes[np.arange(len(changes)), largest]),
        "test": test,
        "p_value": rounded(p_values),
        "q_value": rounded(adjusted),
        "changed": (adjusted <= settings.fdr).astype(np.int64),
    }
    for number, name in enumerate(names):
        columns[f"{GROUP_MEAN_PREFIX}{name}"] = means[:, number].round(4)
        columns[f"samples_{name}"] = counts[:, number]
    log.note(
        f"{test} against {names[0]}: {columns['changed'].sum():,} of {len(features):,} features differ "
        f"between groups at a false discovery rate of {settings.fdr:g}."
    )
    untested = int(np.isnan(p_values).sum())
    if untested:
        log.warn(
            f"{untested:,} features were not tested between groups: a test needs two groups "
            "with at least two different values each."
        )
    return pd.DataFrame(columns)


def _moments(values: Floats) -> Floats:
    counts = (~np.isnan(values)).sum(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        means = np.nansum(values, axis=1) / counts
        variances = np.nansum((values - means[:, None]) ** 2, axis=1) / (counts - 1)
    return np.stack([counts, means, variances])


def welch_test(counts: Floats, means: Floats, variances: Floats) -> Floats:
    """P-values of Welch's ANOVA over each row's usable groups. For two groups it is Welch's t-test."""
    usable = (counts >= 2) & (variances > MIN_VARIANCE)
    groups = usable.sum(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        weights = np.where(usable, counts / variances, 0)
        shares = weights / weights.sum(axis=1, keepdims=True)
        centre = np.nansum(shares * means, axis=1, keepdims=True)
        between = np.nansum(weights * (means - centre) ** 2, axis=1) / (groups - 1)
        unevenness = np.where(usable, (1 - shares) ** 2 / (counts - 1), 0).sum(axis=1) / (groups**2 - 1)
        ratio = between / (1 + 2 * (groups - 2) * unevenness)
        return np.where(groups >= 2, special.fdtrc(groups - 1, 1 / (3 * unevenness), ratio), np.nan)
