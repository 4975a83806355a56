"""The released name of `mzbayes.tables.schemas`."""

from mzbayes.tables.schemas import *  # noqa: F403
