"""The results of all stages, checked against each other and joined for the page and its figures."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.results.network import Network
from mzbayes.results.network.nodes import statistics_of
from mzbayes.runlog import RunLog
from mzbayes.statistics.enrichment import changed_pathways, pathway_changes
from mzbayes.tables.candidates import CONFIDENT, LIKELY
from mzbayes.tables.results import check_annotations
from mzbayes.tables.schemas import UNKNOWN

# From the most to the least that can be said of a feature.
CLASSES = ("Confident structure", "Likely structure", "Formula only", "Unknown")


@dataclass(frozen=True)
class Contents:
    """`features` holds the annotations with their `confidence` class and any group statistics.

    `changes` has a row per pathway and likely compound, with that compound's statistics. It is for
    Fisher's test, which stands in where there are no `pathway_changes`.
    """

    rankings: pd.DataFrame
    features: pd.DataFrame
    pathways: pd.DataFrame | None
    changes: pd.DataFrame | None
    network: Network | None
    log: RunLog
    pathway_changes: pd.DataFrame | None = None
    spectral_scores: pd.DataFrame | None = None

    @property
    def compared(self) -> bool:
        return "changed" in self.features

    @property
    def unconverged(self) -> int | None:
        """How many features did not converge; None where the annotations do not say."""
        known = "mc_error" in self.features and "converged" in self.features
        return (
            int((self.features["converged"] == 0).sum())
            if known and self.features["converged"].notna().any()
            else None
        )

    @property
    def likely(self) -> pd.DataFrame:
        """The features that more likely than not have the structure that they are given."""
        return self.features[self.features["confidence"] <= CLASSES.index("Likely structure")]


def gather(
    rankings: pd.DataFrame,
    annotations: pd.DataFrame,
    pathways: pd.DataFrame | None,
    network: Network | None,
    statistics: pd.DataFrame | None,
    log: RunLog,
    modelled: pd.DataFrame | None = None,
    spectral_scores: pd.DataFrame | None = None,
) -> Contents:
    check_annotations(annotations, rankings)
    named = annotations["compound_id"] != UNKNOWN
    structure = annotations["structure_probability"].where(named, 0)
    formula = (annotations["ion_formula"] != "") & (annotations["formula_probability"] >= LIKELY)
    confidence = np.select([structure >= CONFIDENT, structure >= LIKELY, formula], [0, 1, 2], 3)
    features = annotations.assign(confidence=confidence).reset_index(drop=True)
    changes = None
    if statistics is not None and len(statistics):
        rows = statistics_of(features["feature_id"], statistics, "annotations")
        rows = rows.rename(columns={"q_value": "change_q_value"})
        features = features.merge(rows, left_index=True, right_index=True)
        if pathways is not None and modelled is None:
            changes = pathway_changes(pathways, features[features["confidence"] <= 1])
            pathways = changed_pathways(pathways, changes)
    if modelled is not None:
        modelled = modelled.sort_values("probability", ascending=False, kind="stable", ignore_index=True)
    return Contents(rankings, features, pathways, changes, network, log, modelled, spectral_scores)
