"""Retention time as evidence: measured for standards, and predicted from structure for the rest."""

from mzbayes.priors.retention.evidence import probmetab_retention, retention_evidence
from mzbayes.priors.retention.inputs import RetentionInputs, read_retention_inputs
from mzbayes.priors.retention.stage import predict_retention
from mzbayes.priors.retention.table import RETENTION

__all__ = [
    "RETENTION",
    "RetentionInputs",
    "predict_retention",
    "probmetab_retention",
    "read_retention_inputs",
    "retention_evidence",
]
