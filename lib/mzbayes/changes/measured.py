"""Contrasts from the intensities of a feature table."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from mzbayes.arrays import Flags, Floats
from mzbayes.changes.contrast import ERRORS_TO_BOUND, Contrast
from mzbayes.changes.design import Design
from mzbayes.changes.levels import dilutions, filled
from mzbayes.changes.regression import Regression, UntestableError, build_regression
from mzbayes.changes.repeats import found_repeats
from mzbayes.changes.schemas import PER_DEVIATION
from mzbayes.features.table import BLANK_RATIO
from mzbayes.pathways.groups import BLANK_FACTOR
from mzbayes.runlog import RunLog
from mzbayes.texts import counted


def measure_contrasts(
    features: pd.DataFrame, design: Design, remove_dilution: bool, log: RunLog
) -> tuple[list[Contrast], dict[str, Floats]]:
    """Each group against the reference, or the trend with the outcome; and each group's mean levels.

    The polarities are separate injections, so each has its own dilutions, gaps and variances.
    """
    values = features[list(design.target.index)].to_numpy(np.float64, copy=True)
    values[~(np.isfinite(values) & (values > 0))] = np.nan
    np.log2(values, out=values)
    names = design.groups[1:] or [str(design.target.name)]
    changes, errors, p_values = np.full((3, len(features), len(names)), np.nan)
    means = {group: np.full(len(features), np.nan) for group in design.groups}
    residuals = np.zeros(values.shape)
    usable = _usable(features, values, design)
    for polarity in features["polarity"][usable].unique():
        rows = np.flatnonzero(usable & (features["polarity"] == polarity))
        injected = ~np.isnan(values[rows]).all(axis=0)
        own = _among(design, injected)
        levels = _levels(values[np.ix_(rows, injected)], own, remove_dilution)
        regression = _regression(own, levels, log)
        changes[rows], errors[rows], degrees, noise = regression.fit(levels)
        p_values[rows] = 2 * special.stdtr(degrees, -np.abs(changes[rows]) / np.maximum(errors[rows], 1e-9))
        lengths = np.maximum(np.linalg.norm(noise, axis=1, keepdims=True), 1e-12)
        # As a function of the samples, so that the two polarities' noise can be compared.
        in_samples = (np.sqrt(regression.averaging) @ regression.noise).T
        residuals[np.ix_(rows, injected)] = noise / lengths @ in_samples
        for group, mean in means.items():
            mean[rows] = levels[:, own.target == group].mean(axis=1)
    if not usable.any():
        raise UntestableError("no feature has enough different values in the study samples.")
    _say_how(design, remove_dilution, usable, np.isnan(values[usable]).mean(), log)
    reference = design.groups[0] if design.groups else PER_DEVIATION
    strengths = np.abs(changes) - ERRORS_TO_BOUND * errors
    contrasts = [
        Contrast(name, reference, "moderated t-test", p_value, np.sign(change), strength, change, residuals)
        for name, p_value, strength, change in zip(names, p_values.T, strengths.T, changes.T, strict=True)
    ]
    return contrasts, means


def _smallest_group(design: Design) -> int:
    """For an outcome, its lower half stands for a group."""
    return int(design.target.value_counts().min()) if design.groups else len(design.target) // 2


def _usable(features: pd.DataFrame, values: Floats, design: Design) -> Flags:
    """Features that vary, could fill half of a group, and stand above the blanks."""
    frequent = (~np.isnan(values)).sum(axis=1) >= max(2, _smallest_group(design) / 2)
    varying = np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)
    in_blanks = features[BLANK_RATIO].to_numpy() > 1 / BLANK_FACTOR if BLANK_RATIO in features else False
    return np.asarray(frequent & varying & np.logical_not(in_blanks))


def _among(design: Design, kept: Flags) -> Design:
    target = design.target[kept]
    if target.nunique() < max(len(design.groups), 2):
        raise UntestableError("a group has no intensities at all in one polarity.")
    subjects = None if design.subjects is None else design.subjects[kept]
    return Design(target, design.groups, subjects, design.covariates[kept])


def _levels(values: Floats, design: Design, remove_dilution: bool) -> Floats:
    return filled(values - dilutions(values) if remove_dilution else values, _smallest_group(design))


def _regression(design: Design, levels: Floats, log: RunLog) -> Regression:
    if design.subjects is None and design.covariates.columns.empty:
        groups = pd.factorize(design.target)[0] if design.groups else np.zeros(len(design.target), np.int64)
        if (repeats := found_repeats(levels, groups)) is not None:
            design = replace(design, subjects=pd.Series(repeats, design.target.index).astype(str))
            log.warn(
                f"The {len(repeats)} samples fall into {repeats.max() + 1} sets of near copies, such as "
                "repeated injections, which were taken as subjects in the test of change. If they are "
                "independent, give the sample sheet a column `subject` with another value for each."
            )
    regression = build_regression(design)
    samples, units = regression.averaging.shape
    if units < samples:
        log.note(f"A subject's samples in one group were averaged, which leaves {units} of {samples}.")
    if regression.paired:
        log.note("Changes were measured within subjects, as in a paired test.")
    elif design.subjects is not None and units > design.subjects.nunique():
        log.warn(
            "Fewer than half of the subjects are in several groups, so the test of change is not paired."
        )
    return regression


def _say_how(design: Design, remove_dilution: bool, usable: Flags, missing: float, log: RunLog) -> None:
    sizes = design.target.value_counts()
    groups = [f"{group} ({sizes[group]})" for group in design.groups]
    compared = (
        f"{', '.join(groups[1:])} against {groups[0]}"
        if groups
        else f"the trend with {design.target.name} in {counted(len(design.target), 'sample')}"
    )
    adjusted = f", adjusted for {' and '.join(design.covariates.columns)}" if design.covariates.size else ""
    gaps = f", and {missing:.1%} of the values were missing and set at or below their feature's least"
    log.note(
        f"Test of change: {compared}{adjusted}, by moderated t-tests of {usable.sum():,} of {len(usable):,} "
        f"features. Dilution was {'removed' if remove_dilution else 'left in'}{gaps if missing else ''}."
    )
