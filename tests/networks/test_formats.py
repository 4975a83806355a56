"""Each format is read back by someone else's reader."""

import json
from importlib.resources import files

import networkx as nx
import pandas as pd
import pytest
from lxml import etree
from ndex2.cx2 import RawCX2NetworkFactory
from xgmml.reader.networkx_xgmml_reader import NetworkxXGMMLReader

from mzbayes.files.outputs import Outputs
from mzbayes.results.network import write_network

XGMML = "{http://www.cs.rpi.edu/XGMML}"
KEYS = ("id", "source", "target")


def without(record, names=KEYS):
    return {name: value for name, value in record.items() if name not in names}


@pytest.fixture(scope="module")
def expected(study_network, awkward_names):
    """Attributes by node, and by pair of nodes."""

    def filled(table):
        return [{k: v for k, v in row.items() if pd.notna(v) and v != ""} for row in table.to_dict("records")]

    nodes = {row["id"]: without(row) for row in filled(study_network.nodes)}
    edges = {frozenset((row["source"], row["target"])): without(row) for row in filled(study_network.edges)}
    assert set(awkward_names) <= {node.get("compound") for node in nodes.values()}
    assert {"</script>", "a&b", '"x"', "=1+1"} <= set(nodes)
    assert {edge["interaction"] for edge in edges.values()} == {
        "reaction",
        "correlation",
        "adduct",
        "isotope",
    }
    return nodes, edges


def contents(graph):
    nodes = {data["name"]: without(data) for _, data in graph.nodes(data=True)}
    ends = {key: data["name"] for key, data in graph.nodes(data=True)}
    return nodes, {frozenset((ends[a], ends[b])): without(data) for a, b, data in graph.edges(data=True)}


def test_graphml_by_networkx(study, expected):
    assert contents(nx.read_graphml(study / "network.graphml")) == expected


def test_cytoscape_json_by_networkx(study, expected):
    text = (study / "network.cyjs").read_text("utf-8")
    assert '"elements"' in text[:1000], "Galaxy recognises the format by this"
    document = json.loads(text)
    for node in document["elements"]["nodes"]:
        node["data"]["value"] = node["data"]["id"]
    graph = nx.cytoscape_graph(document)
    for _, data in graph.nodes(data=True):
        del data["value"]
    assert contents(graph) == expected


@pytest.mark.browser
def test_cytoscape_json_by_cytoscape_js(study, expected, page):
    page.set_content('<div id="view" style="width: 600px; height: 600px"></div>')
    page.add_script_tag(
        content=files("mzbayes.results.report").joinpath("assets/cytoscape.min.js").read_text("utf-8")
    )
    nodes, edges = page.evaluate(
        """(text) => {
            const cy = cytoscape({ ...JSON.parse(text), container: document.getElementById("view") });
            const look = (n) => [n.position("x"), n.position("y"), n.width(), n.style("shape"),
                                 n.numericStyle("background-color")];
            return [cy.nodes().map((n) => [n.data(), look(n)]), cy.edges().map((e) => e.data())];
        }""",
        (study / "network.cyjs").read_text("utf-8"),
    )
    assert {data["id"]: without(data) for data, _ in nodes} == expected[0]
    assert {frozenset((data["source"], data["target"])): without(data) for data in edges} == expected[1]
    shapes = {"compound": "ellipse", "adduct": "diamond", "isotope": "triangle", "unknown": "rectangle"}
    for data, look in nodes:
        colour = list(bytes.fromhex(data["color"][1:]))
        assert look == [data["x"], data["y"], data["size"], shapes[data["role"]], colour]


def test_cx2_by_ndex2(study, expected):
    network = RawCX2NetworkFactory().get_cx2network(str(study / "network.cx2"))
    graph = nx.Graph()
    graph.add_nodes_from((key, n["v"] | {"x": n["x"], "y": n["y"]}) for key, n in network.get_nodes().items())
    graph.add_edges_from((edge["s"], edge["t"], edge["v"]) for edge in network.get_edges().values())
    assert contents(graph) == expected
    declared, style = network.get_attribute_declarations(), network.get_visual_properties()
    assert {"NODE_BACKGROUND_COLOR", "NODE_SHAPE", "NODE_WIDTH", "NODE_LABEL"} <= set(style["nodeMapping"])
    for kind in ("node", "edge"):
        for mapping in style[f"{kind}Mapping"].values():
            assert (
                declared[f"{kind}s"][mapping["definition"]["attribute"]]["d"] == mapping["definition"]["type"]
            )


def test_xgmml_by_the_xgmml_package(study, expected):
    path = study / "network.xgmml"
    graph = NetworkxXGMMLReader().read(str(path))
    # This reader skips Cytoscape's own columns.
    for node in etree.parse(path).iter(f"{XGMML}node"):
        texts = {attribute.get("name"): attribute.get("value") for attribute in node.findall(f"{XGMML}att")}
        graph.nodes[node.get("id")]["name"] = texts["name"]
    nodes, edges = contents(graph)
    assert nodes == expected[0]
    skipped = ["name", "interaction", "{http://www.cytoscape.org}directed"]
    assert {pair: without(edge, skipped) for pair, edge in edges.items()} == {
        pair: without(edge, skipped) for pair, edge in expected[1].items()
    }


def test_xgmml_keeps_to_its_specification(study, expected):
    graph = etree.parse(study / "network.xgmml").getroot()
    assert (graph.tag, graph.get("directed")) == (f"{XGMML}graph", "0")
    kinds = [child.tag.removeprefix(XGMML) for child in graph]
    assert kinds == sorted(kinds, key=["att", "node", "edge"].index)
    ids = [int(element.get("id")) for element in graph.iter(f"{XGMML}node", f"{XGMML}edge")]
    assert len(set(ids)) == len(ids)
    for attribute in graph.iter(f"{XGMML}att"):
        assert set(attribute.attrib) == {"name", "type", "value"}
        {"string": str, "integer": int, "real": float}[attribute.get("type")](attribute.get("value"))
    for node in graph.iter(f"{XGMML}node"):
        graphics, data = node.find(f"{XGMML}graphics").attrib, expected[0][node.get("label")]
        assert [float(graphics[name]) for name in "xywh"] == [
            data["x"],
            data["y"],
            data["size"],
            data["size"],
        ]
        assert graphics["fill"] == data["color"]
        assert graphics["type"] in {"ELLIPSE", "DIAMOND", "TRIANGLE", "RECTANGLE"}


def test_sif_and_its_tables_by_pandas(study, expected):
    lines = [
        line.rstrip("\t").split("\t") for line in (study / "network.sif").read_text("utf-8").splitlines()
    ]
    assert {name for line in lines for name in line[::2]} == set(expected[0])
    named = {frozenset(line[::2]): "{} ({}) {}".format(*line) for line in lines if len(line) > 1}
    assert named == {pair: edge["name"] for pair, edge in expected[1].items()}

    def rows(name, sample):
        texts = {key: str for record in sample for key, value in record.items() if isinstance(value, str)}
        table = pd.read_csv(study / name, sep="\t", dtype=texts)
        return [without({k: v for k, v in row.items() if pd.notna(v)}) for row in table.to_dict("records")]

    for name, records in zip(("network.nodes.tsv", "network.edges.tsv"), expected, strict=True):
        assert rows(name, records.values()) == [pytest.approx(record) for record in records.values()]


def test_the_style_file_maps_attributes_that_exist(study, study_network):
    style = etree.parse(study / "network.style.xml")
    for kind, table in (("node", study_network.nodes), ("edge", study_network.edges)):
        mapped = set(style.xpath(f"/vizmap/visualStyle/{kind}/visualProperty/*/@attributeName"))
        assert {"color"} < mapped <= set(table.columns)


def test_each_group_has_its_own_edges_on_the_same_layout(study, study_network):
    names = {"1_control", "2__b_a_b_", "differences"}
    assert {path.name for path in (study / "groups").iterdir()} == {
        f"{n}.{e}" for n in names for e in ("cyjs", "cx2", "xgmml")
    }
    elements = json.loads((study / "groups/1_control.cyjs").read_text("utf-8"))["elements"]
    edges = study_network.edges
    assert [edge["data"]["id"] for edge in elements["edges"]] == edges["id"][
        edges["significant_control"] == 1
    ].tolist()
    assert [node["position"]["x"] for node in elements["nodes"]] == study_network.nodes["x"].tolist()


def test_control_characters_do_not_break_a_file(rankings_of, test_data, tmp_path):
    from mzbayes.database import load_database
    from mzbayes.results.network import build_network
    from mzbayes.settings.network import NetworkSettings

    rankings = rankings_of(("a\tb", "gly", 1), ("a\nb\x07", "ala", 1), ("a b", "glu", 1))
    with Outputs() as outputs:
        network = build_network(rankings, load_database(test_data / "compounds.tsv"), NetworkSettings())
        write_network(network, outputs, tmp_path)
    assert len(nx.read_graphml(tmp_path / "network.graphml")) == 3
    assert len(NetworkxXGMMLReader().read(str(tmp_path / "network.xgmml"))) == 3


def test_no_match_gives_valid_empty_files(run, tmp_path):
    (tmp_path / "table.tsv").write_text("id\tmz\trt\ts1\na\t999.9\t60\t1e6\n")
    (tmp_path / "glucose.tsv").write_text("id\tname\tformula\nglc\tGlucose\tC6H12O6\n")
    options = ("--polarity", "positive", "--ppm", 5, "--rt-unit", "seconds", "--out-dir", tmp_path)
    run("annotate", tmp_path / "table.tsv", "--database", tmp_path / "glucose.tsv", *options)
    assert len(nx.read_graphml(tmp_path / "network.graphml")) == 0
    assert RawCX2NetworkFactory().get_cx2network(str(tmp_path / "network.cx2")).get_nodes() == {}
    given = ("--annotations", tmp_path / "annotations.tsv", "--network", tmp_path / "network.cyjs")
    run("report", tmp_path / "rankings.tsv", *given, "--out-dir", tmp_path / "again")


def test_each_groups_network_is_also_xgmml_which_galaxy_downloads_under_its_own_extension(study):
    parts = sorted((study / "groups").glob("*.cyjs"))
    assert len(parts) == 3
    for path in parts:
        elements = json.loads(path.read_text(encoding="utf-8"))["elements"]
        graph = etree.parse(path.with_suffix(".xgmml"))
        assert len(graph.findall("{*}node")) == len(elements["nodes"])
        assert len(graph.findall("{*}edge")) == len(elements["edges"])
