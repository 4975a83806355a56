"""Annotations in the formats of other tools."""

from mzbayes.results.exports.mztab import write_mztab
from mzbayes.results.exports.w4m import variable_metadata, write_variable_metadata

__all__ = ["variable_metadata", "write_mztab", "write_variable_metadata"]
