"""Against a mock on loopback only. The client's clock is replaced, so nothing really waits."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import pairwise

import pytest

from mzbayes.database import load_database
from mzbayes.database.kegg import client

CHAIN = range(1, 24)
TABLES = {
    "list/pathway/hsa": "hsa00010\tChain - Homo sapiens (human)\nhsa01100\tAll - Homo sapiens (human)\n",
    "list/pathway": "map00010\tChain\n",
    "link/reaction/pathway": "".join(f"path:map00010\trn:R{n:05}\n" for n in CHAIN),
    "link/compound/pathway": "".join(f"path:map00010\tcpd:C{n:05}\n" for n in range(1, 25)),
    "link/ko/hsa": "".join(f"hsa:{n}\tko:K{n:05}\n" for n in CHAIN[:20]),
    "link/reaction/ko": "".join(f"ko:K{n:05}\trn:R{n:05}\n" for n in CHAIN),
}


def entry(name):
    number = int(name[1:])
    if name.startswith("R"):
        return f"ENTRY       {name}  Reaction\nEQUATION    C{number:05} <=> C{number + 1:05}\n///\n"
    return f"ENTRY       {name}  Compound\nNAME        Alkane\nFORMULA     C{number}H{2 * number + 2}\n///\n"


class Clock:
    now = 0.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        kegg, operation = self.server, self.path[1:]
        kegg.requests.append((kegg.clock.now, operation))
        status, body = (200, TABLES[operation]) if operation in TABLES else (400, "")
        if operation.startswith("get/"):
            status, body = 200, "".join(map(entry, operation[4:].split("+")[:10]))
        for start, replies in kegg.faults.items():
            if operation.startswith(start) and replies:
                status, body = replies.pop(0)
        if status is None:
            return
        self.send_response(status)
        self.send_header("Retry-After", "30")
        self.send_header("Content-Length", str(len(body) + 100 * body.endswith("...")))
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def kegg(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.faults, server.clock = [], {}, Clock()
        monkeypatch.setattr(client, "time", server.clock)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


@pytest.fixture
def output(tmp_path):
    return tmp_path / "kegg.sqlite"


@pytest.fixture
def fetch(run, kegg, output):
    def fetched(*words, organism="human", fails=False):
        fixed = ("--base-url", f"http://127.0.0.1:{kegg.server_port}", "--output", output, "--licensed")
        return run("fetch-kegg", *fixed, "--organism", organism, *words, fails=fails).output

    return fetched


def test_an_organism_within_the_limits_and_then_from_the_cache(fetch, kegg, output):
    fetch()
    database, first = load_database(output), output.read_bytes()
    assert len(database.compounds) == len(database.memberships) == 21
    assert database.reactions["reaction_id"].nunique() == 20
    assert database.pathways.to_numpy().tolist() == [["hsa00010", "Chain", "human"]]
    assert max(operation.count("+") + 1 for _, operation in kegg.requests) == 10
    assert min(later[0] - earlier[0] for earlier, later in pairwise(kegg.requests)) >= 1 / 3
    kegg.requests.clear()
    fetch()
    assert not kegg.requests
    assert output.read_bytes() == first


def test_the_reference_maps(fetch, output):
    fetch(organism="any")
    assert len(load_database(output).compounds) == 24


@pytest.mark.parametrize(
    "fault",
    [(503, ""), (403, ""), (None, ""), (200, "<html>"), (200, "ENTRY       C00001"), (200, "ENTRY ...")],
)
def test_passing_faults_are_retried(fetch, kegg, output, fault):
    kegg.faults["get/C00001"] = [fault, fault]
    fetch()
    assert len(load_database(output).compounds) == 21
    times = [time for time, operation in kegg.requests if operation.startswith("get/C00001")]
    waits = [later - earlier for earlier, later in pairwise(times)]
    assert waits == pytest.approx([30, 30] if fault[0] in (503, 403) else [2, 4])


def test_a_lasting_fault_keeps_the_earlier_file_and_resumes(fetch, kegg, output):
    output.write_text("earlier")
    kegg.faults["get/C00021"] = [(500, "")] * 2
    assert "HTTP 500" in fetch("--retries", 1, fails=True)
    assert output.read_text() == "earlier"
    kegg.requests.clear()
    fetch()
    assert [operation for _, operation in kegg.requests] == ["get/C00021"]


@pytest.mark.parametrize("empty", [(404, ""), (200, "\n")])
def test_empty_replies_are_reported_and_asked_for_again(fetch, kegg, empty):
    kegg.faults |= {"get/C00021": [empty], "link/ko": [empty]}
    report = fetch()
    assert "no entry for 4 compounds (C00021" in report
    assert "every reaction on its maps" in report
    assert "Warning" not in fetch()


def test_refusals(fetch, kegg):
    assert "--licensed" in fetch("--no-licensed", fails=True)
    assert "between 0.01 and 3" in fetch("--requests-per-second", 10, fails=True)
    assert "KEGG code" in fetch(organism="two words", fails=True)
    assert "starts with https://" in fetch("--base-url", "no address", fails=True)
    assert not kegg.requests
    assert "no pathways for 'zzz'" in fetch(organism="zzz", fails=True)
