"""The released name of `mzbayes.tables.priors`."""

from mzbayes.tables.priors import *  # noqa: F403
