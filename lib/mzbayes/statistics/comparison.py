"""Fold changes and tests between groups of samples, feature by feature."""

import numpy as np
import pandas as pd
from scipy import special

from mzbayes.arrays import Flags, Floats
from mzbayes.runlog import RunLog
from mzbayes.settings.correlate import CorrelateSettings
from mzbayes.statistics.absence import FEWEST_FOR_ABSENCE, chance_of_absence, levels_at_limit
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

    groups = [study.values[:, members] for members in study.groups.values()]
    counts, means, variances = np.stack([_moments(values) for values in groups], axis=2)
    sizes = np.array([values.shape[1] for values in groups])
    measured = (counts >= 2) & (variances > MIN_VARIANCE)
    absent = ~measured & (sizes >= FEWEST_FOR_ABSENCE) & measured.any(axis=1, keepdims=True)
    p_values, levels = welch_test(counts, means, variances, measured), means.copy()
    rows = np.flatnonzero(absent.any(axis=1))
    if len(rows):
        levels[rows] = np.where(absent[rows], levels_at_limit(groups, rows), means[rows])
        # Having no spread of its own, an absent group is given the widest of the others'.
        widest = np.where(measured, variances, 0).max(axis=1, keepdims=True)
        filled = np.where(absent, sizes, counts), levels, np.where(absent, widest, variances)
        with_absent = welch_test(*filled, measured | absent)[rows]
        with_absent = np.maximum(with_absent, chance_of_absence(groups, rows, absent[rows]))
        # Where the measured groups can be tested alone as well, the better of two tests counts double.
        tests = 1 + np.isfinite(p_values[rows])
        p_values[rows] = np.minimum(tests * np.fmin(p_values[rows], with_absent), 1)
    changes = levels[:, 1:] - levels[:, :1]
    tested = (measured | absent)[:, 1:] | np.isnan(p_values)[:, None]
    largest = np.nan_to_num(np.where(tested, np.abs(changes), np.nan), nan=-1).argmax(axis=1)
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
    columns["absent_in"] = [";".join(names[flags]) for flags in absent]
    log.note(
        f"{test} against {names[0]}: {columns['changed'].sum():,} of {len(features):,} features differ "
        f"between groups at a false discovery rate of {settings.fdr:g}."
    )
    _say_what_was_left_out(p_values, absent, ~(measured | absent), log)
    return pd.DataFrame(columns)


def _say_what_was_left_out(p_values: Floats, absent: Flags, left_out: Flags, log: RunLog) -> None:
    if on_off := int(absent.any(axis=1).sum()):
        log.note(
            f"{on_off:,} features are absent or constant in a group (see absent_in). Their missing values "
            "there were set to the detection limit, so their fold changes are rough."
        )
    if untested := int(np.isnan(p_values).sum()):
        log.warn(
            f"{untested:,} features were not tested between groups: a test needs a group with two different "
            f"values, and another such group or one of at least {FEWEST_FOR_ABSENCE} samples."
        )
    if partly := int((left_out.any(axis=1) & ~np.isnan(p_values)).sum()):
        log.warn(
            f"{partly:,} features were tested without one of the groups, which has fewer than "
            f"{FEWEST_FOR_ABSENCE} samples and no two different values (see samples_GROUP)."
        )


def _moments(values: Floats) -> Floats:
    counts = (~np.isnan(values)).sum(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        means = np.nansum(values, axis=1) / counts
        variances = np.nansum((values - means[:, None]) ** 2, axis=1) / (counts - 1)
    return np.stack([counts, means, variances])


def welch_test(counts: Floats, means: Floats, variances: Floats, usable: Flags) -> Floats:
    """P-values of Welch's ANOVA over each row's usable groups. For two groups it is Welch's t-test."""
    groups = usable.sum(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        weights = np.where(usable, counts / variances, 0)
        shares = weights / weights.sum(axis=1, keepdims=True)
        centre = np.nansum(shares * means, axis=1, keepdims=True)
        between = np.nansum(weights * (means - centre) ** 2, axis=1) / (groups - 1)
        unevenness = np.where(usable, (1 - shares) ** 2 / (counts - 1), 0).sum(axis=1) / (groups**2 - 1)
        ratio = between / (1 + 2 * (groups - 2) * unevenness)
        return np.where(groups >= 2, special.fdtrc(groups - 1, 1 / (3 * unevenness), ratio), np.nan)
