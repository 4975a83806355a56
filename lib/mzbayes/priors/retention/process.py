"""A Gaussian process that some wrong training labels do not mislead."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from mzbayes.arrays import Floats, Ints
from mzbayes.models.shared.student import student

NOISE = 0.015
_LINEAR = 1.0
_REWEIGHTINGS = 3
_DOUBT = 4.0
_STUDENT_MEDIAN = 0.74
_LEAST_BELIEF = 0.01
_LEAST_FOLDS = 10
_FOLD_BUDGET = 4000
_POINTS_PER_BLOCK = 2000


@dataclass(frozen=True)
class Examples:
    """Compounds as points, their positions on the time axis, and the chance that each label is right."""

    points: Floats
    positions: Floats
    beliefs: Floats


def predict_unseen(examples: Examples, groups: Ints, points: Floats, left_out: Ints) -> tuple[Floats, Floats]:
    """Each point's mean and relative error, from a model fitted without the examples of its `left_out` group.

    Groups are numbered from 0, and -1 leaves nothing out. Every step of the fit is repeated without the
    group, the weighting of doubtful labels included.
    """
    folds = max(_LEAST_FOLDS, _FOLD_BUDGET // len(groups))
    own_fold, asked_fold = groups % folds, np.where(left_out < 0, -1, left_out % folds)
    centre = np.median(examples.points, axis=0)
    known = examples.points - centre
    covariance = _covariance(known, known)
    means, errors = np.empty((2, len(points)))
    for fold in np.unique(asked_fold):
        kept = own_fold != fold
        positions = examples.positions[kept]
        level = positions.mean()
        whitening = _fit(covariance[np.ix_(kept, kept)], positions - level, examples.beliefs[kept])
        whitened = whitening @ (positions - level)
        asked = np.flatnonzero(asked_fold == fold)
        for block in np.array_split(asked, 1 + len(asked) // _POINTS_PER_BLOCK):
            new = points[block] - centre
            shared = _covariance(new, known[kept]) @ whitening.T
            means[block] = level + shared @ whitened
            variance = 2 + _LINEAR * (new**2).sum(axis=1) - (shared**2).sum(axis=1)
            errors[block] = np.sqrt(np.maximum(variance, 0) + NOISE)
    return np.clip(means, 0, 1), errors


def _covariance(left: Floats, right: Floats) -> Floats:
    """Matérn 3/2 for neighbours, a plane to reach beyond them, and a constant."""
    products = left @ right.T
    squares = (left**2).sum(axis=1)[:, None] + (right**2).sum(axis=1) - 2 * products
    distances = np.sqrt(3 * np.maximum(squares, 0))
    return np.asarray((1 + distances) * np.exp(-distances) + _LINEAR * products + 1)


def _fit(covariance: Floats, targets: Floats, beliefs: Floats) -> Floats:
    """The inverse Cholesky factor, with more noise on each label that the others contradict."""
    noise = NOISE / beliefs**3
    for _ in range(_REWEIGHTINGS):
        whitening = _whitening(covariance, noise)
        precision = (whitening**2).sum(axis=0)
        residuals = whitening.T @ (whitening @ targets) / precision  # Leave-one-out, in closed form.
        variances = np.maximum(1 / precision - noise, 0) + NOISE
        errors = np.sqrt(variances)
        typical = np.quantile(np.abs(residuals) / errors, 0.5, weights=beliefs, method="inverted_cdf")
        errors *= max(typical / _STUDENT_MEDIAN, 1e-3)
        fitting = beliefs * student(residuals / errors) / errors
        right = np.maximum(fitting / (fitting + 1 - beliefs), _LEAST_BELIEF)
        noise = NOISE + _DOUBT * variances * (1 / right - 1)
    return _whitening(covariance, noise)


def _whitening(covariance: Floats, noise: Floats) -> Floats:
    factor = np.linalg.cholesky(covariance + np.diag(noise))
    return np.asarray(lapack.dtrtri(factor, lower=True)[0])
