"""Only a mock is ever spoken to, on a free loopback port that the test holds."""

import json
import re
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from mzbayes.errors import InputError
from mzbayes.results.network.cyrest import send_network

SUID = 52


class Cytoscape(BaseHTTPRequestHandler):
    """The part of CyREST v1 that is needed, with its documented answers."""

    def do_GET(self):
        address = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        call = f"{self.command} {address.path}"
        self.server.calls[call] = (parse_qs(address.query), json.loads(body) if body else None, self.headers)
        answers = {
            "GET /v1/version": {"apiVersion": "v1", "cytoscapeVersion": "3.10.3"},
            "POST /v1/networks": {"networkSUID": SUID},
            "GET /v1/styles": ["default"],
            "POST /v1/styles": {"title": "mzbayes"},
            f"GET /v1/apply/styles/mzbayes/{SUID}": {"message": "Visual Style applied."},
            f"GET /v1/apply/fit/{SUID}": {"message": "Fit content success."},
        } | self.server.changed
        self.send_response(404 if answers.get(call) is None else 200)
        self.end_headers()
        self.wfile.write(json.dumps(answers.get(call)).encode())

    do_POST = do_GET

    def log_message(self, *_):
        pass


@pytest.fixture
def mock():
    with HTTPServer(("127.0.0.1", 0), Cytoscape) as server:
        server.calls, server.changed = {}, {}
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def send(run, study, folder, port, fails=False):
    given = (study / "rankings.tsv", "--database", study / "compounds.tsv", "--out-dir", folder)
    return run("network", *given, "--send-to-cytoscape", "--cytoscape-port", port, fails=fails)


def test_the_network_is_created_styled_and_fitted(run, study, mock, tmp_path):
    send(run, study, tmp_path, mock.server_port)
    assert list(mock.calls) == [
        *("GET /v1/version", "POST /v1/networks", "GET /v1/styles", "POST /v1/styles"),
        *(f"GET /v1/apply/styles/mzbayes/{SUID}", f"GET /v1/apply/fit/{SUID}"),
    ]
    query, network, headers = mock.calls["POST /v1/networks"]
    assert query == {"title": ["mzbayes network"], "collection": ["mzbayes"], "format": ["json"]}
    assert headers.get_content_type() == "application/json"
    assert network == json.loads((tmp_path / "network.cyjs").read_text("utf-8"))

    style = mock.calls["POST /v1/styles"][1]
    assert set(style) == {"title", "defaults", "mappings"}
    assert all(set(default) == {"visualProperty", "value"} for default in style["defaults"])
    for mapping in style["mappings"]:
        kind = re.match("NODE|EDGE", mapping["visualProperty"])[0].lower()
        values = {element["data"][mapping["mappingColumn"]] for element in network["elements"][f"{kind}s"]}
        assert {type(value) for value in values} == {
            {"String": str, "Double": float}[mapping["mappingColumnType"]]
        }
        if mapping["mappingType"] != "passthrough":
            assert mapping["mappingType"] == "discrete"
            assert values <= {entry["key"] for entry in mapping["map"]}


def test_a_style_that_is_already_there_is_kept(study_network, mock):
    mock.changed = {"GET /v1/styles": ["default", "mzbayes"]}
    assert send_network(study_network, mock.server_port) == SUID
    assert "POST /v1/styles" not in mock.calls


@pytest.mark.parametrize(("answer", "message"), [({"hello": 1}, "does not answer as"), (None, "status 404")])
def test_nothing_is_sent_to_another_program(study_network, mock, answer, message):
    mock.changed = {"GET /v1/version": answer}
    with pytest.raises(InputError, match=message):
        send_network(study_network, mock.server_port)
    assert list(mock.calls) == ["GET /v1/version"]


def test_without_cytoscape_the_files_are_still_written(run, study, tmp_path):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        result = send(run, study, tmp_path, silent.getsockname()[1], fails=True)
    assert "No Cytoscape answers" in result.output
    assert (tmp_path / "network.cx2").is_file()
