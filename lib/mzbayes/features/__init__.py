"""The feature table: one reader per format, sample sheets, and co-elution groups."""

from mzbayes.features.combining import combine_features
from mzbayes.features.reading import read_features, read_polarities
from mzbayes.features.sample_sheet import read_sample_sheet
from mzbayes.features.table import sample_columns

__all__ = ["combine_features", "read_features", "read_polarities", "read_sample_sheet", "sample_columns"]
