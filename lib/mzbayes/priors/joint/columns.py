"""The released name of `mzbayes.models.joint.columns`."""

from mzbayes.models.joint.columns import *  # noqa: F403
