"""GMT: on each line a set's name, its description, and then its members."""

import re
from pathlib import Path

from mzbayes.database.importers.link_tables import COMPANION
from mzbayes.database.importers.records import read_lines, species_tag
from mzbayes.database.importers.source import Harvest, Source
from mzbayes.database.importers.tables import is_header
from mzbayes.errors import InputError
from mzbayes.runlog import RunLog

_DECIMAL = re.compile(r"-?\d*[.,]\d+")


def recognises(head: str) -> bool:
    """GMT has no mark of its own: it is rows of three or more cells, with no header and no measurements."""
    rows = [line.strip().split("\t") for line in head.strip().splitlines()[:50]]
    if "\0" in head or sum(len(row) >= 3 for row in rows) <= len(rows) / 2:
        return False
    if any(_DECIMAL.fullmatch(cell) for row in rows for cell in row[2:]) or any(map(is_header, rows)):
        return False
    return len({len(row) for row in rows}) > 1 or not re.search(r"(?i)\bid\b|name", "\t".join(rows[0]))


def read(path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "GMT")
    for line in filter(str.strip, read_lines(path)):
        title, *rest = (cell.strip() for cell in line.split("\t"))
        members = list(filter(None, rest[1:]))
        if not members:
            harvest.skip("no members", title)
            continue
        if "%WikiPathways" in title and all(map(str.isdecimal, members)):
            raise InputError(
                f"{path.name} is a GMT file of genes (Entrez ids), not of compounds; "
                "give sets of KEGG, ChEBI or HMDB ids, or of your own compounds."
            )
        pathway, name, organism = _described(title, rest[0])
        harvest.add_pathway(pathway, name, organism)
        harvest.add_members(pathway, members)
    return harvest.finish(log, companion=COMPANION, informal=True)


def _described(title: str, description: str) -> tuple[str, str, str]:
    """The id, name and organism. Enrichment Map and WikiPathways write `name%source%id%organism`."""
    parts = [part.strip() for part in title.split("%")]
    if len(parts) >= 3:
        return parts[2], parts[0], species_tag("".join(parts[3:4]))
    if not re.fullmatch(r"\S*\d\S*", title):
        return (description if re.fullmatch(r"[\w:-]*\d{3,}", description) else title), title, ""
    return title, "" if re.match(r"https?:|na$", description, re.IGNORECASE) else description, ""
