"""The `learn` stage: a laboratory's confirmed compounds become part of its database."""

from mzbayes.database.learn.stage import Learned, learn

__all__ = ["Learned", "learn"]
