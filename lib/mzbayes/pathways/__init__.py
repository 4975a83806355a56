"""Pathway activity and compound presence, by the PUMA model."""

from mzbayes.pathways.stage import (
    PathwayResults,
    pathways_from_features,
    pathways_from_rankings,
    write_pathway_results,
)

__all__ = ["PathwayResults", "pathways_from_features", "pathways_from_rankings", "write_pathway_results"]
