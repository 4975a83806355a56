"""From the posterior to the tables that users read."""

import numpy as np
import pandas as pd

from mzbayes.database.lists import join_lists
from mzbayes.pathways.catalogue import Catalogue
from mzbayes.pathways.enrichment import enrichment
from mzbayes.pathways.observations import Observations, apparent_masses
from mzbayes.pathways.sampler import Posterior

DIGITS = 4


def pathway_table(catalogue: Catalogue, observations: Observations, posterior: Posterior) -> pd.DataFrame:
    """In the catalogue's order."""
    memberships, compounds = catalogue.memberships, catalogue.compounds
    table = pd.concat(
        [catalogue.pathways[["pathway_id", "name"]], enrichment(memberships, observations.observed)], axis=1
    )
    # With nothing measurable the posterior is only the prior, which would pass for a finding.
    unknowable = np.where(table["measurable"] > 0, 0.0, np.nan)
    table.insert(2, "probability", posterior.activity.round(DIGITS) + unknowable)
    members = pd.DataFrame({"pathway": memberships.pathway, "compound": memberships.compound})
    behind = observations.evidence[["compound", "feature_id"]].merge(members).set_index("pathway")
    named = compounds[["id", "name"]].iloc[behind["compound"]].set_axis(behind.index)
    return table.assign(
        compounds=join_lists(named["id"], table.index),
        compound_names=join_lists(named["name"].str.replace(";", ","), table.index),
        features=join_lists(behind["feature_id"], table.index),
        sampling_error=posterior.error.round(DIGITS) + unknowable,
    )


def presence_table(catalogue: Catalogue, observations: Observations, posterior: Posterior) -> pd.DataFrame:
    """In the catalogue's order."""
    memberships, compounds, evidence = catalogue.memberships, catalogue.compounds, observations.evidence
    on_pathways = catalogue.pathways["pathway_id"].iloc[memberships.pathway]
    table = compounds[["id", "name", "formula", "mass"]].rename(columns={"id": "compound_id"})
    return table.assign(
        probability=posterior.presence.round(DIGITS),
        observed=observations.observed.round(DIGITS),
        features=join_lists(evidence.set_index("compound")["feature_id"], table.index),
        pathways=join_lists(on_pathways.set_axis(pd.Index(memberships.compound)), table.index),
    )


def candidate_table(
    masses: pd.DataFrame, catalogue: Catalogue, evidence: pd.DataFrame, presence: pd.DataFrame
) -> pd.DataFrame:
    """Each mass's compounds, ranked by their chance of being present. Masses keep their order."""
    compounds = catalogue.compounds.iloc[evidence["compound"]].reset_index(drop=True)
    measured, own, apparent = evidence["mass"], compounds["mass"], apparent_masses(compounds)
    expected = own.where((measured - own).abs() < (measured - apparent).abs(), apparent)
    table = pd.DataFrame(
        {
            "feature_id": evidence["feature_id"],
            "mass": measured.round(6),
            "compound_id": compounds["id"],
            "name": compounds["name"],
            "formula": compounds["formula"],
            "ppm_error": ((measured / expected - 1) * 1e6).round(2),
            "probability": presence["probability"].to_numpy()[evidence["compound"]],
        }
    )
    ranks = table.groupby("feature_id")["probability"].rank(method="min", ascending=False)
    table.insert(2, "rank", ranks.astype(np.int64))
    places = pd.Index(masses["feature_id"]).get_indexer(pd.Index(table["feature_id"]))
    return table.iloc[np.lexsort((table["rank"], places))].reset_index(drop=True)
