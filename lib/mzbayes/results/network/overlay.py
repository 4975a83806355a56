"""Correlations laid over the reactions."""

import numpy as np
import pandas as pd

from mzbayes.results.network.families import pair_keys
from mzbayes.results.network.model import CORRELATION, GROUP_CORRELATION, GROUP_SIGNIFICANT
from mzbayes.results.network.reactions import places_at_ends
from mzbayes.runlog import RunLog
from mzbayes.settings.network import NetworkSettings
from mzbayes.tables.results import check_same_features


def correlation_edges(correlations: pd.DataFrame, ids: pd.Index) -> pd.DataFrame:
    for end in ("source_id", "target_id"):
        check_same_features(correlations[end], ids.to_series(), "correlations", "rankings")
    of_groups = [n for n in correlations.columns if n.startswith((GROUP_CORRELATION, GROUP_SIGNIFICANT))]
    columns = ["method", "correlation", "q_value", "significant", "difference_q_value", "differs", *of_groups]
    return correlations[columns].assign(
        source=ids.get_indexer(pd.Index(correlations["source_id"])),
        target=ids.get_indexer(pd.Index(correlations["target_id"])),
    )


def overlay(
    reactions: pd.DataFrame, correlated: pd.DataFrame, count: int, settings: NetworkSettings, log: RunLog
) -> pd.DataFrame:
    """One edge per pair. A reaction edge whose ends are correlated carries the correlation too."""
    reaction_keys, correlated_keys = pair_keys(reactions, count), pair_keys(correlated, count)
    measures = correlated.drop(columns=["source", "target"]).set_axis(correlated_keys)
    both = reaction_keys.isin(correlated_keys)
    reactions = reactions.join(measures.reindex(reaction_keys).set_axis(reactions.index))
    if settings.overlay == "intersection":
        return reactions[both]
    if settings.overlay == "reactions-minus-correlations":
        return reactions[~both]
    alone = _strongest(correlated[~correlated_keys.isin(reaction_keys)], settings, log)
    alone = alone.assign(interaction=CORRELATION)
    return pd.concat([reactions if settings.overlay == "union" else reactions[:0], alone], ignore_index=True)


def _strongest(edges: pd.DataFrame, settings: NetworkSettings, log: RunLog) -> pd.DataFrame:
    """Each node's strongest correlations: over all samples, within each group, and in their difference."""
    if not settings.max_correlation_edges:
        return edges
    strengths = {"significant": edges["correlation"].abs(), "differs": -edges["difference_q_value"]} | {
        name: edges[name.replace(GROUP_SIGNIFICANT, GROUP_CORRELATION, 1)].abs()
        for name in edges.columns
        if name.startswith(GROUP_SIGNIFICANT)
    }
    kept = np.zeros(len(edges), bool)
    for flag, strength in strengths.items():
        rows = np.flatnonzero(edges[flag] == 1)
        places = places_at_ends(edges.iloc[rows], strength.iloc[rows])
        kept[rows[places.max(axis=1) < settings.max_correlation_edges]] = True
    if not kept.all():
        log.note(
            f"Besides those along reactions, the network shows the strongest {kept.sum():,} of "
            f"{len(edges):,} correlations; --max-correlation-edges 0 keeps all."
        )
    return edges[kept]
