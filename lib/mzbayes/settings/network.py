"""Options of `network`."""

from dataclasses import dataclass

from mzbayes.settings import Settings, option
from mzbayes.settings.common import ORGANISM


@dataclass(frozen=True, kw_only=True)
class NetworkSettings(Settings):
    organism: str = ORGANISM.field()
    min_node_probability: float = option(
        float,
        0.2,
        "Smallest probability of a candidate in the network",
        "Less probable candidates give no edges and no pathways.",
        minimum=0,
        maximum=1,
        advanced=False,
    )
    only_pathway: tuple[str, ...] = option(
        str,
        (),
        "Show only these pathways",
        "Keep only the features of this pathway, given by its identifier or name. May be repeated.",
        repeatable=True,
        advanced=False,
    )
    collapse_families: bool = option(
        bool,
        False,
        "One node per compound",
        "Merge the adducts, fragments and isotopologues of a compound into one node of the network.",
        advanced=False,
    )
    overlay: str = option(
        str,
        "union",
        "Overlay of reactions and correlations",
        "With correlations: keep both kinds of edge, the pairs that have both, or those with only one.",
        choices=("union", "intersection", "reactions-minus-correlations", "correlations-minus-reactions"),
    )
    min_edge_probability: float = option(
        float,
        0.1,
        "Smallest probability of an edge",
        "Leave out reaction, adduct and isotope edges that are less probable than this.",
        minimum=0,
        maximum=1,
    )
    min_pathway_probability: float = option(
        float,
        0.0,
        "Smallest probability of a pathway in the network",
        "Above 0, keep only the features of pathways at least this likely to be active. Needs pathways.",
        minimum=0,
        maximum=1,
    )
    unconnected: str = option(
        str,
        "annotated",
        "Features without edges",
        "Which features stay in the network although they have no edge.",
        choices=("annotated", "all", "none"),
    )
    max_reaction_edges: int = option(
        int,
        6,
        "Most reaction edges of a node",
        "A hub keeps its most specific reactions, and those that are a neighbour's best. 0 keeps all.",
        minimum=0,
        maximum=10_000,
    )
    max_correlation_edges: int = option(
        int,
        2,
        "Strongest correlations of a node",
        "Each node brings this many correlations, besides those along reactions or that differ between "
        "groups. 0 keeps all.",
        minimum=0,
        maximum=10_000,
    )
    features_per_compound: int = option(
        int,
        3,
        "Most nodes that carry one compound's reactions",
        "Where many features could be one compound, only the most probable get its reaction edges.",
        minimum=1,
        maximum=100,
    )
