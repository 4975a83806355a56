"""Sends a network to the Cytoscape that runs on the user's own machine, through CyREST version 1."""

import json
from http import client
from typing import Any
from urllib.parse import quote, urlencode

from mzbayes.errors import InputError
from mzbayes.results.network import style
from mzbayes.results.network.json_formats import cyjs_text
from mzbayes.results.network.model import Network

LOOPBACK = "127.0.0.1"
STYLE_NAME = "mzbayes"
SECONDS_TO_GREET = 10
SECONDS_TO_LOAD = 300


def send_network(network: Network, port: int) -> int:
    """Open the network in Cytoscape with its layout and style, and return its SUID there."""
    try:
        # Nothing of the user's is sent until the port has answered as Cytoscape does.
        _call(port, "GET", "version", timeout=SECONDS_TO_GREET)["cytoscapeVersion"]
        query = urlencode({"title": network.name, "collection": STYLE_NAME, "format": "json"})
        suid = int(_call(port, "POST", f"networks?{query}", "".join(cyjs_text(network)))["networkSUID"])
        title = STYLE_NAME
        # A style of this name is left as it is: the user may have changed it.
        if title not in _call(port, "GET", "styles"):
            title = _call(port, "POST", "styles", json.dumps(_style()))["title"]
        _call(port, "GET", f"apply/styles/{quote(title, safe='')}/{suid}")
        _call(port, "GET", f"apply/fit/{suid}")
    except InputError:
        raise
    except OSError:
        raise InputError(
            f"No Cytoscape answers on port {port} of this machine; start it or set --cytoscape-port, "
            "or open network.cx2 in it."
        ) from None
    except (client.HTTPException, ValueError, KeyError, TypeError):
        raise InputError(
            f"What listens on port {port} does not answer as Cytoscape does; set --cytoscape-port."
        ) from None
    return suid


def _call(
    port: int, method: str, path: str, body: str | None = None, timeout: float = SECONDS_TO_LOAD
) -> Any:
    # http.client uses no proxy and follows no redirect, so the data cannot leave this machine.
    connection = client.HTTPConnection(LOOPBACK, port, timeout=timeout)
    try:
        headers = {"Content-Type": "application/json; charset=utf-8", "Accept": "application/json"}
        connection.request(method, f"/v1/{path}", None if body is None else body.encode(), headers)
        response = connection.getresponse()
        answer = response.read()
    finally:
        connection.close()
    if response.status >= client.MULTIPLE_CHOICES:
        raise InputError(
            f"Port {port} answered {method} /v1/{path.partition('?')[0]} with status {response.status}; "
            "check that it is Cytoscape's port, or open network.cx2 in Cytoscape."
        )
    return json.loads(answer) if answer else None


def _style() -> dict[str, Any]:
    def mapping(kind: str, name: str, column: str, column_type: type) -> dict[str, Any]:
        return {
            "mappingType": kind,
            "mappingColumn": column,
            "mappingColumnType": "String" if column_type is str else "Double",
            "visualProperty": name,
        }

    passed = [mapping("passthrough", name, *source) for name, source in style.DESKTOP_PASSTHROUGH.items()]
    chosen = [
        mapping("discrete", name, column, str) | {"map": [{"key": k, "value": v} for k, v in values.items()]}
        for name, (column, values) in style.DESKTOP_DISCRETE.items()
    ]
    defaults = [{"visualProperty": name, "value": value} for name, value in style.DESKTOP_DEFAULTS.items()]
    return {"title": STYLE_NAME, "defaults": defaults, "mappings": passed + chosen}
