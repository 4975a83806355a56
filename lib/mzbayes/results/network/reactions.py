"""Edges between features whose candidates can react to each other."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Ints
from mzbayes.database.lists import join_lists, split_lists
from mzbayes.database.model import Database
from mzbayes.database.pairs import reaction_pairs
from mzbayes.results.network.model import REACTION
from mzbayes.runlog import RunLog
from mzbayes.settings.network import NetworkSettings

# Pairs with a currency metabolite, or that merely share a large reaction, weigh less than this.
MIN_PAIR_WEIGHT = 0.3
LISTED_REACTIONS = 10
LISTED_NAMES = 3


def reaction_edges(
    candidates: pd.DataFrame, database: Database, settings: NetworkSettings, log: RunLog
) -> pd.DataFrame:
    """`probability` is that of the two features being a reacting pair; `weight` also counts how specific."""
    ends = _carriers(candidates, settings, log)
    database = _reactions_among(database, ends["id"])
    pairs = reaction_pairs(database)
    links = (
        pairs[pairs["weight"] >= MIN_PAIR_WEIGHT]
        .merge(ends.add_prefix("source_"), on="source_id")
        .merge(ends.add_prefix("target_"), on="target_id")
    )
    links = links[links["source_feature"] != links["target_feature"]]
    probability = links["source_probability"] * links["target_probability"]
    links = links.assign(
        source=np.minimum(links["source_feature"], links["target_feature"]),
        target=np.maximum(links["source_feature"], links["target_feature"]),
        probability=probability,
        weight=probability * links["weight"].clip(upper=1),
        # A pair that many reactions join is core metabolism; one with a single reaction may be a slip.
        merit=probability * links["weight"] * (1 + np.log1p(links["reactions"].str.count(";"))),
        compounds=links["source_name"] + " ↔ " + links["target_name"],
    ).sort_values("weight", ascending=False, kind="stable")
    by_pair = links.groupby(["source", "target"], as_index=False)
    edges = by_pair.agg(
        probability=("probability", "sum"),
        weight=("weight", "sum"),
        merit=("merit", "sum"),
        compounds=("compounds", "first"),
    )
    edges = _thin_hubs(edges[edges["probability"] >= settings.min_edge_probability], settings, log)
    reactions = links["reactions"].set_axis(pd.Index(by_pair.ngroup()))
    reactions = split_lists(reactions[reactions.index.isin(edges.index)])
    reactions = reactions.groupby(level=0).head(LISTED_REACTIONS)
    titles = database.reactions.drop_duplicates("reaction_id").set_index("reaction_id")["name"]
    names = titles.reindex(pd.Index(reactions)).set_axis(reactions.index).dropna()
    return edges.drop(columns="merit").assign(
        interaction=REACTION,
        reactions=join_lists(reactions, edges.index),
        reaction_names=join_lists(names[names != ""].groupby(level=0).head(LISTED_NAMES), edges.index),
    )


def _reactions_among(database: Database, compounds: "pd.Series[str]") -> Database:
    """Only the reactions that could join two of the compounds, each with all of its participants."""
    reactions = database.reactions
    met = reactions["reaction_id"][reactions["compound_id"].isin(compounds)]
    return replace(database, reactions=reactions[reactions["reaction_id"].isin(met[met.duplicated()])])


def _carriers(candidates: pd.DataFrame, settings: NetworkSettings, log: RunLog) -> pd.DataFrame:
    """Each compound's most probable features. All of them would give edges in their number squared."""
    ends = candidates.groupby(["feature", "compound_id"], as_index=False, sort=False).agg(
        probability=("probability", "sum"), name=("name", "first")
    )
    ends = ends.sort_values("probability", ascending=False, kind="stable")
    kept = ends.groupby("compound_id").head(settings.features_per_compound)
    if len(kept) < len(ends):
        log.note(
            f"In the network, a compound's reactions join only its {settings.features_per_compound} most "
            f"probable features; {len(ends) - len(kept):,} further candidates have no reaction edges."
        )
    return kept.rename(columns={"compound_id": "id"})


def _thin_hubs(edges: pd.DataFrame, settings: NetworkSettings, log: RunLog) -> pd.DataFrame:
    if not settings.max_reaction_edges:
        return edges
    places = places_at_ends(edges, edges["merit"])
    kept: Flags = (places.max(axis=1) < settings.max_reaction_edges) | (places.min(axis=1) == 0)
    if not kept.all():
        log.note(
            f"{(~kept).sum():,} of {len(edges):,} reaction edges were left out around hubs; "
            "--max-reaction-edges 0 keeps them."
        )
    return edges[kept]


def places_at_ends(edges: pd.DataFrame, strength: "pd.Series[float]") -> Ints:
    """Edges x 2: how many stronger edges each end has."""
    order = np.argsort(-strength.to_numpy(), kind="stable")
    ends = pd.Series(edges[["source", "target"]].to_numpy(np.int64)[order].ravel())
    places = np.empty((len(edges), 2), np.int64)
    places[order] = ends.groupby(ends).cumcount().to_numpy().reshape(-1, 2)
    return places
