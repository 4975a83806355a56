"""Saved replies of KEGG's `link` and `list` operations: two columns and no header."""

import re
from pathlib import Path

from mzbayes.database.importers import kegg
from mzbayes.database.importers.records import read_lines
from mzbayes.database.importers.source import Harvest, Source
from mzbayes.runlog import RunLog

_KINDS = {
    "compound": kegg.COMPOUND,
    "reaction": kegg.REACTION,
    "module": kegg.MODULE,
    "pathway": kegg.PATHWAY,
}
_PREFIX = re.compile(r"^(?:cpd|gl|dr|rn|md|path):")
_LINKS_COMPANION = "KEGG's table that links these to compounds and " + kegg.COMPANION


def recognises(head: str) -> bool:
    rows = [line.split("\t") for line in head.strip().splitlines()[:5]]
    if not rows or len(rows[0]) != 2:
        return False
    return any(_PREFIX.match(cell) for cell in rows[0]) or bool(_identified(rows[0][0]))


def read(path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "KEGG link or list table", kegg.LICENCE)
    links_compounds = False
    for line in filter(str.strip, read_lines(path)):
        first, _, second = line.partition("\t")
        left, right = _identified(first), _identified(second)
        if left and right and len(left | right) == 2:
            links_compounds |= "compound" in left | right
            _add_link(harvest, left | right)
        elif left and not right and not re.fullmatch(r"[a-z]+:\S+", second.strip()):
            _add_name(harvest, left, second.strip())
        else:
            harvest.skip(
                "not a link between compounds, reactions, modules or pathways", " ".join(line.split())
            )
    return harvest.finish(log, companion=kegg.COMPANION if links_compounds else _LINKS_COMPANION)


def _identified(cell: str) -> dict[str, str]:
    identifier = _PREFIX.sub("", cell.strip())
    return {kind: identifier for kind, pattern in _KINDS.items() if pattern.fullmatch(identifier)}


def _add_link(harvest: Harvest, ends: dict[str, str]) -> None:
    whole = ends.get("pathway") or ends.get("module")
    if whole is None:
        harvest.add_participant(ends["reaction"], ends["compound"])
    elif pathway := kegg.add_pathway(harvest, whole):
        if "compound" in ends:
            harvest.add_members(pathway, [ends["compound"]])
        else:
            harvest.add_steps(pathway, [ends.get("reaction") or ends["module"][-6:]])


def _add_name(harvest: Harvest, named: dict[str, str], text: str) -> None:
    ((kind, identifier),) = named.items()
    if kind in ("pathway", "module"):
        kegg.add_pathway(harvest, identifier, text)
    else:
        harvest.add_label(identifier, text.split("; ")[0])
