"""The released name of `mzbayes.statistics`."""

from mzbayes.statistics import *  # noqa: F403
