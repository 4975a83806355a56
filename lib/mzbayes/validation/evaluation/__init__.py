"""Accuracy and calibration of rankings, against known identities."""

from mzbayes.validation.evaluation.labels import read_labels
from mzbayes.validation.evaluation.scores import Evaluation, evaluate

__all__ = ["Evaluation", "evaluate", "read_labels"]
