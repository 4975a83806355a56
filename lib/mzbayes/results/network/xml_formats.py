"""XGMML, GraphML, and Cytoscape's style file. They are streamed, as a tree would not fit large networks."""

from collections.abc import Iterator
from html import escape
from typing import Any

import pandas as pd

from mzbayes.results.network import style
from mzbayes.results.network.model import Network, attribute_types, records

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


def _escaped(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its text fit for an XML attribute or element."""
    escaped = table.copy()
    for name in table.select_dtypes(exclude="number"):
        for character, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ('"', "&quot;")):
            escaped[name] = escaped[name].str.replace(character, entity, regex=False)
    return escaped


def xgmml_text(network: Network) -> Iterator[str]:
    """Nodes are numbered, as XGMML asks; their `name` is the feature's id."""
    yield (
        f'{DECLARATION}<graph id="0" label="{escape(network.name)}" directed="0" cy:documentVersion="3.0" '
        'xmlns="http://www.cs.rpi.edu/XGMML" xmlns:cy="http://www.cytoscape.org">\n'
        f'<att name="name" type="string" value="{escape(network.name)}"/>\n'
    )
    nodes = _escaped(network.nodes.drop(columns="id"))
    openings = _xgmml_openings(nodes)
    for number, node in enumerate(records(nodes), 1):
        yield (
            f'<node id="{number}" label="{node["name"]}">{_xgmml_attributes(node, openings)}'
            f'<graphics type="{style.DESKTOP_SHAPES[node["role"]]}" x="{node["x"]}" y="{node["y"]}" '
            f'w="{node["size"]}" h="{node["size"]}" fill="{node["color"]}" '
            f'outline="{node["border_color"]}" width="{node["border_width"]:.0f}">'
            f"{_visual('NODE_LABEL', node.get('label', ''))}"
            f"{_visual('NODE_LABEL_POSITION', style.LABEL_BELOW)}</graphics></node>\n"
        )
    edges = _escaped(network.edges.drop(columns=["id", "source", "target"]))
    openings = _xgmml_openings(edges)
    joined = zip(records(edges), *((end + 1).tolist() for end in network.ends()), strict=True)
    for number, (edge, source, target) in enumerate(joined, len(nodes) + 1):
        yield (
            f'<edge id="{number}" label="{edge["name"]}" source="{source}" target="{target}" cy:directed="0">'
            f"{_xgmml_attributes(edge, openings)}"
            f'<graphics width="{edge["width"]:.0f}" fill="{edge["color"]}">'
            f"{_visual('EDGE_LINE_TYPE', style.DESKTOP_LINES[edge['interaction']])}</graphics></edge>\n"
        )
    yield "</graph>\n"


def _xgmml_openings(table: pd.DataFrame) -> dict[str, str]:
    kinds = attribute_types(table, ("string", "integer", "real"))
    return {name: f'<att name="{escape(name)}" type="{kind}" value="' for name, kind in kinds.items()}


def _xgmml_attributes(record: dict[str, Any], openings: dict[str, str]) -> str:
    return "".join([f'{openings[name]}{value}"/>' for name, value in record.items()])


def _visual(name: str, value: str) -> str:
    return f'<att name="{name}" type="string" value="{value}"/>'


def graphml_text(network: Network) -> Iterator[str]:
    yield f'{DECLARATION}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    tables = {"node": (network.nodes, ["id"]), "edge": (network.edges, ["id", "source", "target"])}
    keys: dict[str, dict[str, str]] = {}
    for element, (table, identifying) in tables.items():
        kinds = attribute_types(table.drop(columns=identifying), ("string", "int", "double"))
        keys[element] = {name: f"{element[0]}{number}" for number, name in enumerate(kinds)}
        for name, key in keys[element].items():
            yield f'<key id="{key}" for="{element}" attr.name="{escape(name)}" attr.type="{kinds[name]}"/>\n'
    yield f'<graph id="{escape(network.name)}" edgedefault="undirected">\n'
    for element, (table, identifying) in tables.items():
        key_of = keys[element]
        for record in records(_escaped(table)):
            opening = " ".join([f'{name}="{record.pop(name)}"' for name in identifying])
            data = "".join([f'<data key="{key_of[name]}">{value}</data>' for name, value in record.items()])
            yield f"<{element} {opening}>{data}</{element}>\n"
    yield "</graph>\n</graphml>\n"


def style_text() -> Iterator[str]:
    """For formats from which Cytoscape reads no style or no positions: it takes both from the attributes."""
    passed = style.DESKTOP_PASSTHROUGH | {"NODE_X_LOCATION": ("x", float), "NODE_Y_LOCATION": ("y", float)}
    properties = {name: f' default="{value}">' for name, value in style.DESKTOP_DEFAULTS.items()}
    for name, (column, kind) in passed.items():
        kind_name = "string" if kind is str else "float"
        properties[name] = f'><passthroughMapping attributeName="{column}" attributeType="{kind_name}"/>'
    for name, (column, values) in style.DESKTOP_DISCRETE.items():
        entries = "".join(
            f'<discreteMappingEntry attributeValue="{k}" value="{v}"/>' for k, v in values.items()
        )
        properties[name] = (
            f'><discreteMapping attributeName="{column}" attributeType="string">{entries}</discreteMapping>'
        )
    dependencies = {
        "node": '<dependency name="nodeSizeLocked" value="true"/>',
        "edge": '<dependency name="arrowColorMatchesEdge" value="false"/>',
    }
    yield f'{DECLARATION}<vizmap id="mzbayes" documentVersion="3.0">\n'
    yield '<visualStyle name="mzbayes">\n<network/>\n'
    for element, dependency in dependencies.items():
        yield f"<{element}>\n{dependency}\n"
        for name, rest in properties.items():
            if name.startswith(element.upper()):
                yield f'<visualProperty name="{name}"{rest}</visualProperty>\n'
        yield f"</{element}>\n"
    yield "</visualStyle>\n</vizmap>\n"
