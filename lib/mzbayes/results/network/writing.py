"""The files of a network."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from mzbayes.files.outputs import Outputs
from mzbayes.files.stage_tables import write_stage_table
from mzbayes.results.network.json_formats import cx2_text, cyjs_text
from mzbayes.results.network.model import GROUP_SIGNIFICANT, Network
from mzbayes.results.network.overlay import with_flag
from mzbayes.results.network.xml_formats import graphml_text, style_text, xgmml_text


def write_network(network: Network, outputs: Outputs, folder: Path) -> None:
    """`network.*` in every format, and under `groups/` each group's edges and those that differ."""
    texts = {
        "network.cyjs": cyjs_text(network),
        "network.cx2": cx2_text(network),
        "network.xgmml": xgmml_text(network),
        "network.graphml": graphml_text(network),
        "network.sif": sif_text(network),
        "network.style.xml": style_text(),
    }
    for stem, part in _parts(network):
        texts |= {f"groups/{stem}.cyjs": cyjs_text(part), f"groups/{stem}.cx2": cx2_text(part)}
    for name, text in texts.items():
        _write(text, outputs.path(folder / name))
    write_stage_table(network.nodes.drop(columns="id"), outputs.path(folder / "network.nodes.tsv"))
    write_stage_table(network.edges.drop(columns="id"), outputs.path(folder / "network.edges.tsv"))


def _parts(network: Network) -> Iterator[tuple[str, Network]]:
    groups = network.groups()
    for number, group in enumerate(groups, 1):
        # The number keeps apart names that differ only in what a file name cannot hold.
        stem = f"{number}_{re.sub('[^A-Za-z0-9-]+', '_', group)[:40]}"
        yield stem, with_flag(network, GROUP_SIGNIFICANT + group, group)
    if len(groups) > 1:
        yield "differences", with_flag(network, "differs", "differences between groups")


def _write(text: Iterable[str], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as stream:
        stream.writelines(text)


def sif_text(network: Network) -> Iterator[str]:
    edges, ids = network.edges, network.nodes["id"]
    yield from (edges["source"] + "\t" + edges["interaction"] + "\t" + edges["target"] + "\n").tolist()
    for name in ids[~ids.isin(edges["source"]) & ~ids.isin(edges["target"])].tolist():
        # Without any tab in the file, Cytoscape would split a name at its spaces.
        yield f"{name}\t\n" if " " in name else f"{name}\n"
