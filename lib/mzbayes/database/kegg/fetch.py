"""An organism's compounds, reactions and pathways from KEGG's REST service."""

import re
from collections import defaultdict
from collections.abc import Iterator, Set
from pathlib import Path

from tqdm import tqdm

from mzbayes.database.build import report_contents
from mzbayes.database.importers import kegg
from mzbayes.database.importers.records import species_tag
from mzbayes.database.importers.source import Harvest, listed
from mzbayes.database.kegg.client import BadRequest, KeggClient
from mzbayes.database.merge.sources import merge_sources
from mzbayes.database.model import Database
from mzbayes.database.organisms import ANY
from mzbayes.errors import InputError
from mzbayes.runlog import RunLog
from mzbayes.settings.database import KeggSettings
from mzbayes.texts import counted

_CODES = {ANY: "", "human": "hsa", "mouse": "mmu", "yeast": "sce", "ecoli": "eco", "plant": "ath"}


def fetch_kegg(settings: KeggSettings, cache: Path, log: RunLog | None = None) -> Database:
    """Replies are kept in the folder `cache`, so that a run that fails can be resumed."""
    log = log or RunLog()
    if not settings.licensed:
        raise InputError(
            "KEGG's REST service is for academic use, and other use needs a licence; "
            "if its terms allow yours, add --licensed."
        )
    log.used("fetch-kegg", settings)
    code = _organism_code(settings.organism)
    client = KeggClient(settings, cache)
    harvest = Harvest(Path("KEGG"), "KEGG REST", kegg.LICENCE)
    harvest.organism = species_tag(code)

    maps = _add_pathways(client, harvest, code)
    steps = _links(client, "reaction", "pathway")
    reactions = _organism_reactions(client, code, log) or {step for name in maps for step in steps[name]}
    reacting: set[str] = set()
    for entry in _entries(client, reactions, "reaction", log):
        kegg.add_reaction(harvest, entry)
        reacting.update(kegg.COMPOUND.findall(" ".join(entry.get("EQUATION", []))))
    drawn = _links(client, "compound", "pathway")
    compounds = set(reacting)
    for name, pathway in maps.items():
        # A metabolic map draws the compounds of all organisms.
        members = drawn[name] & reacting if code and steps[name] else drawn[name]
        harvest.add_members(pathway, sorted(members))
        compounds |= members
    for entry in _entries(client, {name for name in compounds if name.startswith("C")}, "compound", log):
        kegg.add_compound(harvest, entry)

    source = harvest.finish(log)
    if source.database.compounds.empty:
        raise InputError(f"{settings.base_url} gave no compounds for '{settings.organism}'; try again later.")
    log.note(
        f"Made {counted(client.downloaded, 'request')}; {client.cached:,} more were answered from the cache."
    )
    database = merge_sources([source], "id", log)
    report_contents(database, log)
    return database


def _organism_code(organism: str) -> str:
    name = organism.strip().lower()
    code = _CODES.get(name, name)
    if code and not re.fullmatch("[a-z]{3,4}", code):
        raise InputError(_unknown(organism))
    return code


def _unknown(organism: str) -> str:
    return (
        f"KEGG has no pathways for '{organism[:40]}'; set --organism to a KEGG code, such as hsa, mmu or eco."
    )


def _add_pathways(client: KeggClient, harvest: Harvest, code: str) -> dict[str, str]:
    """The organism's pathways by the id of their reference map."""
    try:
        rows = client.pairs(f"list/pathway/{code}".rstrip("/"))
    except BadRequest:
        rows = []
    named = [(found, name) for identifier, name in rows if (found := kegg.PATHWAY.search(identifier))]
    if not named:
        raise InputError(_unknown(code or ANY))
    kept = {kegg.REFERENCE_MAP + found[2]: kegg.add_pathway(harvest, found[0], name) for found, name in named}
    return {name: pathway for name, pathway in kept.items() if pathway}


def _links(client: KeggClient, target: str, source: str) -> defaultdict[str, set[str]]:
    links = defaultdict(set)
    for first, second in client.pairs(f"link/{target}/{source}"):
        links[first.rpartition(":")[2]].add(second.rpartition(":")[2].strip())
    return links


def _organism_reactions(client: KeggClient, code: str, log: RunLog) -> set[str]:
    """Those of the orthologues that the organism has genes for."""
    if not code:
        return set()
    orthologues = set().union(*_links(client, "ko", code).values())
    catalysed = _links(client, "reaction", "ko")
    reactions = {reaction for orthologue in orthologues for reaction in catalysed[orthologue]}
    if not reactions:
        log.warn(f"KEGG linked no genes of {code} to reactions, so every reaction on its maps was taken.")
    return reactions


def _entries(client: KeggClient, wanted: Set[str], noun: str, log: RunLog) -> Iterator[kegg.Entry]:
    pattern = kegg.REACTION if noun == "reaction" else kegg.COMPOUND
    missing = set(filter(pattern.fullmatch, wanted))
    replies = client.entries(sorted(missing))
    for lines in tqdm(replies, f"{noun}s", total=len(missing), disable=None, leave=False):
        entry = kegg.parse_entry(lines)
        if entry and kegg.entry_id(entry) in missing:
            missing.remove(kegg.entry_id(entry))
            yield entry
    if missing:
        log.warn(f"KEGG gave no entry for {listed(sorted(missing), noun)}.")
