"""Retention time as evidence: measured for standards, and predicted from structure for the rest."""

from mzbayes.models.probmetab.prior import probmetab_retention
from mzbayes.priors.retention.evidence import read, retention_evidence, weigh
from mzbayes.priors.retention.inputs import RetentionInputs, read_retention_inputs
from mzbayes.priors.retention.stage import predict_retention
from mzbayes.tables.retention import RETENTION

__all__ = [
    "RETENTION",
    "RetentionInputs",
    "predict_retention",
    "probmetab_retention",
    "read",
    "read_retention_inputs",
    "retention_evidence",
    "weigh",
]
