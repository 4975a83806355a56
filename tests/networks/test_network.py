import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

from mzbayes.database import load_database
from mzbayes.database.model import Database, conform
from mzbayes.errors import InputError
from mzbayes.results.network import build_network
from mzbayes.results.network.layout import label_boxes
from mzbayes.runlog import RunLog
from mzbayes.settings.network import NetworkSettings


def database_of(pairs, pathways=None):
    ids = sorted({compound for pair in pairs for compound in pair})
    reactions = [(f"R_{a}{b}", f"{a} to {b}", c, side) for a, b in pairs for c, side in ((a, -1), (b, 1))]
    members = [(name, compound) for name, compounds in (pathways or {}).items() for compound in compounds]
    names = list(pathways or ())
    return Database(
        conform("compounds", pd.DataFrame({"id": ids, "formula": "C6H12O6", "mass": 180.06})),
        conform("reactions", pd.DataFrame(reactions, columns=["reaction_id", "name", "compound_id", "side"])),
        conform("pathways", pd.DataFrame({"pathway_id": names, "name": [f"Pathway {n}" for n in names]})),
        conform("memberships", pd.DataFrame(members, columns=["pathway_id", "compound_id"])),
    )


def edges_of(network):
    return {
        (*sorted(row[:2]), row[2]) for row in network.edges[["source", "target", "interaction"]].to_numpy()
    }


@pytest.fixture
def build(rankings_of):
    database = database_of(["ab", "xb", "bc", "de"], {"P1": "ab", "P2": "cde"})
    rankings = rankings_of(
        *(
            ("A", "a", 0.6),
            ("A", "x", 0.3),
            ("B", "b", 0.8),
            ("C", "c", 0.25),
            ("D", "d", 0.9),
            ("U", "e", 0.01),
        ),
        *(("Bna", "b", 0.7, "[M+Na]+", "", "B"), ("B13", "b", 0.9, "[M+H]+", "13C", "B")),
    )
    return lambda given=None, **options: build_network(
        rankings, database, NetworkSettings(**options), **given or {}
    )


def test_edges_are_weighted_by_probability_and_name_their_reactions(build):
    network = build()
    assert edges_of(network) == {
        *(("A", "B", "reaction"), ("B", "C", "reaction"), ("B", "Bna", "adduct"), ("B", "B13", "isotope"))
    }
    edge = network.edges.set_index("id").loc["A (reaction) B"]
    assert edge["probability"] == pytest.approx(0.6 * 0.8 + 0.3 * 0.8)
    assert (edge["reactions"], edge["reaction_names"]) == ("R_ab;R_xb", "a to b;x to b")
    nodes = network.nodes.set_index("id")
    assert nodes.loc["A", "candidates"] == "A [M+H]+ (0.60);X [M+H]+ (0.30);unknown (0.10)"
    assert nodes.loc["A", "pathways"] == "Pathway P1"
    assert nodes["label"].to_dict() == {
        "A": "A",
        "B": "B",
        "C": "C?",
        "D": "D",
        "Bna": "[M+Na]+",
        "B13": "13C",
    }


def test_families_collapse_to_their_main_ion(build):
    nodes = build(collapse_families=True).nodes.set_index("id")
    assert nodes["members"].to_dict() == {"A": "", "B": "Bna;B13", "C": "", "D": ""}


def test_features_that_name_each_other_as_parent_keep_their_reactions(rankings_of):
    rankings = rankings_of(
        ("A", "a", 0.9, "[M+H]+", "", "N"), ("N", "a", 0.95, "[M+Na]+", "", "A"), ("B", "b", 1)
    )
    network = build_network(rankings, database_of(["ab"]), NetworkSettings())
    assert edges_of(network) == {("A", "B", "reaction"), ("A", "N", "adduct")}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"min_node_probability": 0.5}, "A B B13 Bna D"),
        ({"min_edge_probability": 0.5, "unconnected": "none"}, "A B B13 Bna"),
        ({"unconnected": "all"}, "A B B13 Bna C D U"),
        ({"only_pathway": ("pathway p1",)}, "A B B13 Bna"),
        ({"only_pathway": ("P2",)}, "C D"),
        ({"min_pathway_probability": 0.5}, "C D"),
    ],
)
def test_filters(build, options, expected):
    pathways = pd.DataFrame({"pathway_id": ["P1", "P2"], "probability": [0.2, 0.9]})
    assert sorted(build({"pathways": pathways}, **options).nodes["id"]) == expected.split()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"only_pathway": ("pathway",)}, "similar: Pathway P1"),
        ({"min_pathway_probability": 0.5}, "needs --pathways"),
        ({"overlay": "intersection"}, "needs correlations"),
    ],
)
def test_filters_without_their_input_are_refused(build, options, message):
    with pytest.raises(InputError, match=message):
        build(**options)


def correlations_of(*pairs):
    table = pd.DataFrame(pairs, columns=["source_id", "target_id", "correlation"])
    return table.assign(method="pearson", q_value=0.01, significant=1, difference_q_value=np.nan, differs=0)


@pytest.mark.parametrize(
    ("overlay", "expected"),
    [
        ("union", {"AB": "reaction, correlated", "BC": "reaction", "AD": "negative correlation"}),
        ("intersection", {"AB": "reaction, correlated"}),
        ("reactions-minus-correlations", {"BC": "reaction"}),
        ("correlations-minus-reactions", {"AD": "negative correlation"}),
    ],
)
def test_overlays(build, overlay, expected):
    """The correlation of an adduct counts for its family."""
    correlations = correlations_of(("Bna", "A", 0.9), ("A", "D", -0.8))
    edges = build({"correlations": correlations}, overlay=overlay, collapse_families=True).edges
    assert dict(zip(edges["source"] + edges["target"], edges["kind"], strict=True)) == expected


def test_correlations_of_another_table_are_refused(build):
    with pytest.raises(InputError, match="'Z' of the correlations is not in the rankings"):
        build({"correlations": correlations_of(("A", "Z", 0.9))})


def test_another_database_is_noticed(rankings_of):
    log = RunLog()
    build_network(rankings_of(("A", "q", 1)), database_of(["ab"]), NetworkSettings(), log=log)
    assert "not in the database" in log.warnings[0]


def test_currency_metabolites_do_not_join_what_they_help_to_convert(rankings_of):
    database = load_database(None)
    kegg = {
        "ATP": "C00002",
        "ADP": "C00008",
        "NAD": "C00003",
        "glycerol": "C00116",
        "phosphoglycerol": "C00093",
    }
    kegg |= {"lactate": "C00186", "pyruvate": "C00022", "creatine": "C00300", "phosphocreatine": "C02305"}
    compounds = database.compounds
    ids = {name: compounds["id"][compounds["kegg"].str.contains(code)].iloc[0] for name, code in kegg.items()}
    network = build_network(
        rankings_of(*((name, id, 1) for name, id in ids.items())), database, NetworkSettings()
    )
    pairs = {edge[:2] for edge in edges_of(network)}
    assert {
        ("glycerol", "phosphoglycerol"),
        ("lactate", "pyruvate"),
        ("creatine", "phosphocreatine"),
    } <= pairs
    carriers = {"ATP", "ADP", "NAD"}
    assert not [pair for pair in pairs if len(carriers.intersection(pair)) == 1]


def test_a_hub_is_thinned_without_stranding_its_neighbours(rankings_of):
    ring = [f"c{n}" for n in range(30)]
    pairs = [*itertools.pairwise(ring), *(("hub", name) for name in [*ring, "leaf"])]
    rankings = rankings_of(*((name, name, 1) for name in ring), ("hub", "hub", 0.9), ("leaf", "leaf", 0.5))

    def around_hub(**options):
        edges = edges_of(build_network(rankings, database_of(pairs), NetworkSettings(**options)))
        return [edge for edge in edges if "hub" in edge]

    assert len(around_hub(max_reaction_edges=0)) == 31
    assert len(around_hub(max_reaction_edges=4)) == 5
    assert ("hub", "leaf", "reaction") in around_hub(max_reaction_edges=4)


def test_many_features_of_one_compound_do_not_multiply_edges(rankings_of):
    rankings = rankings_of(*((f"{name}{n}", name, 0.9) for name in "ab" for n in range(50)))
    assert len(build_network(rankings, database_of(["ab"]), NetworkSettings()).edges) == 9


@pytest.mark.parametrize("side", [8, 25])
def test_a_lattice_is_laid_out_as_one_with_no_overlap(rankings_of, side):
    """The larger one is laid out from pivots. Lone nodes are packed around it."""
    cells = [(x, y) for x in range(side) for y in range(side)]
    steps = [((x, y), (x + dx, y + 1 - dx)) for x, y in cells for dx in (0, 1)]
    pairs = [(str(a), str(b)) for a, b in steps if max(b) < side]
    names = [*map(str, cells), *(f"lone{n}" for n in range(60))]
    nodes = build_network(
        rankings_of(*((n, n, 1) for n in names)), database_of(pairs), NetworkSettings()
    ).nodes
    points = nodes[["x", "y"]].to_numpy()
    assert np.corrcoef(pdist(points[: len(cells)]), pdist(cells))[0, 1] > 0.97
    boxes = label_boxes(nodes)
    overlapping = (np.abs(points[:, None] - points) < (boxes[:, None] + boxes) / 2 - 1).all(axis=2)
    assert overlapping.sum() == len(nodes)
