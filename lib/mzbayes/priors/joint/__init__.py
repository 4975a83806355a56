"""Released names of what is now in `mzbayes.models.joint`."""

from mzbayes.models.joint import MODEL, default_parameters
from mzbayes.models.joint.prior.evidence import NEIGHBOURS as NEIGHBOURS

evidence = MODEL.evidence
OUTSIDE_RANGE = default_parameters().evidence.outside_range
WELL_KNOWN_STRUCTURES = default_parameters().rates.well_known_structures
