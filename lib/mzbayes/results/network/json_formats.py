"""Cytoscape.js JSON and CX2."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from mzbayes import __version__
from mzbayes.errors import InputError
from mzbayes.results.network import style
from mzbayes.results.network.model import Network, attribute_types, records

# In ASCII, since ndex2 reads a file in the code page of Windows.
_encode = json.JSONEncoder(allow_nan=False, separators=(",", ":")).encode
# What the report draws, and the type of each.
_NEEDED_OF_NODES = dict.fromkeys(
    ("id", "label", "role", "family", "color", "border_color"), "str"
) | dict.fromkeys(("x", "y", "size", "border_width"), "float64")
_NEEDED_OF_EDGES = dict.fromkeys(("id", "source", "target", "interaction", "kind", "color"), "str") | {
    "width": "float64"
}


def _array(items: Iterable[Any]) -> Iterator[str]:
    """A JSON array, an item to a line, without holding all of it."""
    yield "["
    for number, item in enumerate(items):
        yield (",\n" if number else "\n") + _encode(item)
    yield "\n]"


def cyjs_text(network: Network) -> Iterator[str]:
    """Galaxy knows the format by `elements` near the start, so the style comes last."""
    head = {"format_version": "1.0", "generated_by": f"mzbayes {__version__}", "data": {"name": network.name}}
    yield _encode(head)[:-1] + ',\n"elements":{"nodes":'
    yield from _array({"data": n, "position": {"x": n["x"], "y": n["y"]}} for n in records(network.nodes))
    yield ',"edges":'
    yield from _array({"data": edge} for edge in records(network.edges))
    yield '},\n"layout":{"name":"preset"},"style":' + _encode(style.browser_style()) + "}\n"


def read_cyjs(path: Path) -> Network:
    """A network that `mzbayes network` wrote."""
    try:
        document = json.loads(path.read_bytes())
        if not document["generated_by"].startswith("mzbayes"):
            raise ValueError(path)
        elements = document["elements"]
        network = Network(
            _table(elements["nodes"], _NEEDED_OF_NODES),
            _table(elements["edges"], _NEEDED_OF_EDGES),
            document["data"]["name"],
        )
        if not network.nodes["id"].is_unique or any((end < 0).any() for end in network.ends()):
            raise ValueError(path)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{path.name} is not a network from mzbayes; give the unedited network.cyjs of `mzbayes network`."
        ) from None
    return network


def _table(elements: list[dict[str, Any]], needed: dict[str, str]) -> pd.DataFrame:
    table = pd.DataFrame(
        [element["data"] for element in elements], columns=None if elements else list(needed)
    )
    table = table.astype(needed)
    return table.fillna({name: "" for name, column in table.items() if column.dtype.kind not in "if"})


def cx2_text(network: Network) -> Iterator[str]:
    nodes = network.nodes.drop(columns=["id", "x", "y"])
    edges = network.edges.drop(columns=["id", "source", "target"])
    kinds = ("string", "integer", "double")
    declarations = {
        "networkAttributes": {"name": {"d": "string"}},
        "nodes": {name: {"d": kind} for name, kind in attribute_types(nodes, kinds).items()},
        "edges": {name: {"d": kind} for name, kind in attribute_types(edges, kinds).items()},
    }
    placed = zip(records(nodes), network.nodes["x"].tolist(), network.nodes["y"].tolist(), strict=True)
    joined = zip(records(edges), *(end.tolist() for end in network.ends()), strict=True)
    aspects: dict[str, Iterable[Any]] = {
        "attributeDeclarations": [declarations],
        "networkAttributes": [{"name": network.name}],
        "nodes": ({"id": n, "v": v, "x": x, "y": y} for n, (v, x, y) in enumerate(placed)),
        "edges": ({"id": n, "s": s, "t": t, "v": v} for n, (v, s, t) in enumerate(joined)),
        "visualProperties": [_cx2_style()],
        "visualEditorProperties": [{"properties": {"nodeSizeLocked": False, "arrowColorMatchesEdge": False}}],
    }
    counts = {"nodes": len(nodes), "edges": len(edges)}
    metadata = [{"name": name, "elementCount": counts.get(name, 1)} for name in aspects]
    yield '[{"CXVersion":"2.0","hasFragments":false},\n' + _encode({"metaData": metadata})
    for name, elements in aspects.items():
        yield f',\n{{"{name}":'
        yield from _array(elements)
        yield "}"
    yield ',\n{"status":[{"error":"","success":true}]}]\n'


def _cx2_style() -> dict[str, Any]:
    def passed(attribute: str, kind: str) -> dict[str, Any]:
        return {"type": "PASSTHROUGH", "definition": {"attribute": attribute, "type": kind}}

    def chosen(attribute: str, values: dict[str, str]) -> dict[str, Any]:
        entries = [{"v": key, "vp": value} for key, value in values.items()]
        return {"type": "DISCRETE", "definition": {"attribute": attribute, "type": "string", "map": entries}}

    below = {
        "HORIZONTAL_ALIGN": "center",
        "VERTICAL_ALIGN": "top",
        "HORIZONTAL_ANCHOR": "center",
        "VERTICAL_ANCHOR": "bottom",
        "JUSTIFICATION": "center",
        "MARGIN_X": 0,
        "MARGIN_Y": 2,
    }
    return {
        "default": {
            "network": {"NETWORK_BACKGROUND_COLOR": "#FFFFFF"},
            "node": {
                "NODE_SHAPE": "ellipse",
                "NODE_BACKGROUND_COLOR": style.NO_VALUE,
                "NODE_LABEL_COLOR": style.INK,
                "NODE_LABEL_FONT_SIZE": style.FONT_SIZE,
                "NODE_LABEL_POSITION": below,
            },
            "edge": {"EDGE_LINE_COLOR": style.OUTLINE, "EDGE_LINE_STYLE": "solid", "EDGE_WIDTH": 1},
        },
        "nodeMapping": {
            "NODE_LABEL": passed("label", "string"),
            "NODE_BACKGROUND_COLOR": passed("color", "string"),
            "NODE_WIDTH": passed("size", "double"),
            "NODE_HEIGHT": passed("size", "double"),
            "NODE_BORDER_COLOR": passed("border_color", "string"),
            "NODE_BORDER_WIDTH": passed("border_width", "double"),
            "NODE_SHAPE": chosen("role", style.SHAPES),
        },
        "edgeMapping": {
            "EDGE_LINE_COLOR": passed("color", "string"),
            "EDGE_WIDTH": passed("width", "double"),
            "EDGE_LINE_STYLE": chosen("interaction", style.LINES),
        },
    }
