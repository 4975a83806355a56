"""The released name of `mzbayes.pipeline.outputs`."""

from mzbayes.pipeline.outputs import *  # noqa: F403
