"""KGML: one KEGG map, with the main substrates and products of its reactions."""

from pathlib import Path

from mzbayes.database.importers import kegg
from mzbayes.database.importers.source import Harvest, Source
from mzbayes.errors import InputError
from mzbayes.files.xml import iter_elements
from mzbayes.runlog import RunLog

ROOT = "pathway"


def read(path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "KGML", kegg.LICENCE)
    for root in iter_elements(path, [ROOT]):
        identifier = kegg.PATHWAY.search(root.get("name", ""))
        if not identifier:
            raise InputError(f"{path.name} is not KGML: its pathway has no name such as path:hsa00020.")
        reacting = []
        for reaction in root.iterfind("reaction"):
            left, right = (
                kegg.COMPOUND.findall(" ".join(part.get("name", "") for part in reaction.iterfind(side)))
                for side in ("substrate", "product")
            )
            reacting += left + right
            for name in kegg.REACTION.findall(reaction.get("name", "")):
                harvest.add_reaction(name, "", left, right)
        drawn = [entry.get("name", "") for entry in root.iterfind("entry[@type='compound']")]
        if pathway := kegg.add_pathway(harvest, identifier[0], root.get("title", "")):
            # An organism's map draws every compound of the reference map, but only its own reactions.
            own = reacting if pathway != kegg.REFERENCE_MAP + identifier[2] else []
            harvest.add_members(pathway, own or kegg.COMPOUND.findall(" ".join(drawn)))
    return harvest.finish(log, companion=kegg.COMPANION)
