"""Posteriors give the rankings, and one best annotation for each feature."""

from mzbayes.results.rank.stage import rank_candidates, write_rankings

__all__ = ["rank_candidates", "write_rankings"]
