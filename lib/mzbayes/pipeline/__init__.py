"""The whole chain in one process, with the same results as the stages one by one."""

from mzbayes.pipeline.from_files import annotate_files
from mzbayes.pipeline.passes import Evidence, Plan, annotate

__all__ = ["Evidence", "Plan", "annotate", "annotate_files"]
