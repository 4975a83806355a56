"""KEGG flat files: compound, glycan, drug, reaction, pathway and module entries, in any mixture."""

import re
from collections.abc import Iterable
from pathlib import Path

from mzbayes.database.importers.records import (
    cross_references,
    parse_equation,
    read_blocks,
    species_tag,
    synonym_list,
)
from mzbayes.database.importers.source import NO_CHEMISTRY, Harvest, Source
from mzbayes.runlog import RunLog

LICENCE = "KEGG's terms"
COMPANION = "KEGG's compound flat file (or a compound table with KEGG ids)"
REFERENCE_MAP = "map"

COMPOUND = re.compile(r"\b[CDG]\d{5}\b")
REACTION = re.compile(r"\bR\d{5}\b")
MODULE = re.compile(r"(?:[a-z]{2,4}_)?(M\d{5})")
PATHWAY = re.compile(r"\b(?!cpd|rxn)([a-z]{2,4})(\d{5})\b")

Entry = dict[str, list[str]]

_FIELD = re.compile(r"([A-Z][A-Z_]+)(?:\s|$)")
_REFERENCE_PREFIXES = (REFERENCE_MAP, "ko", "rn", "ec")
_OVERVIEW_NUMBERS = ("011", "012", "013")


def recognises(head: str) -> bool:
    return bool(re.match(r"\s*ENTRY {2,}\S", head))


def read(path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "KEGG flat file", LICENCE)
    for entry in filter(None, map(parse_entry, read_blocks(path, "///", log))):
        identifier = entry_id(entry)
        if COMPOUND.fullmatch(identifier):
            add_compound(harvest, entry)
            for reaction in _all(REACTION, entry, "REACTION"):
                harvest.add_participant(reaction, identifier)
            for pathway in _listed_pathways(harvest, entry):
                harvest.add_members(pathway, [identifier])
        elif REACTION.fullmatch(identifier):
            add_reaction(harvest, entry)
            for pathway in _listed_pathways(harvest, entry):
                harvest.add_steps(pathway, [identifier])
        elif PATHWAY.fullmatch(identifier) or MODULE.fullmatch(identifier):
            _add_pathway_entry(harvest, entry)
        else:
            harvest.skip("not a compound, reaction, pathway or module", identifier)
    return harvest.finish(log, companion=COMPANION)


def parse_entry(lines: Iterable[str]) -> Entry:
    """Each field's lines. A field goes on for as long as lines are indented."""
    entry: Entry = {}
    values: list[str] = []
    for line in lines:
        if field := _FIELD.match(line):
            values = entry.setdefault(field[1], [])
            line = line[field.end() :]
        if text := line.strip():
            values.append(text)
    return entry if entry.get("ENTRY") else {}


def entry_id(entry: Entry) -> str:
    return entry["ENTRY"][0].split()[0]


def add_compound(harvest: Harvest, entry: Entry) -> None:
    if not entry.get("FORMULA"):
        harvest.skip(NO_CHEMISTRY, entry_id(entry))
        return
    name, *synonyms = _names(entry)
    links, database = [], ""
    for line in entry.get("DBLINKS", []):
        if ": " in line:
            database, _, line = line.partition(": ")
        # KEGG's PubChem numbers are of substances, not of compounds.
        links += [(database, identifier) for identifier in line.split() if database != "PubChem"]
    record = {"id": entry_id(entry), "name": name, "formula": "".join(entry["FORMULA"])}
    harvest.add_compound(record | cross_references(links) | {"synonyms": synonym_list(synonyms)})


def add_reaction(harvest: Harvest, entry: Entry) -> None:
    if sides := parse_equation(" ".join(entry.get("EQUATION", []))):
        harvest.add_reaction(entry_id(entry), _names(entry)[0], *sides)
    else:
        harvest.skip("no equation", entry_id(entry))


def add_pathway(harvest: Harvest, identifier: str, name: str = "") -> str | None:
    """Gives the id that the pathway or module is kept under, or None for a map of all metabolism."""
    if module := MODULE.fullmatch(identifier):
        harvest.add_pathway(module[1], name)
        return module[1]
    prefix, number = identifier[:-5], identifier[-5:]
    if number.startswith(_OVERVIEW_NUMBERS):
        harvest.skip("overview map, which is not one pathway", identifier)
        return None
    if prefix in _REFERENCE_PREFIXES:
        harvest.add_pathway(REFERENCE_MAP + number, name)
        return REFERENCE_MAP + number
    # The name ends with the organism's: "Citrate cycle - Homo sapiens (human)".
    harvest.add_pathway(
        identifier, re.sub(r" - [A-Z][a-z]+ [a-z](?:(?! - ).)*$", "", name), species_tag(prefix)
    )
    return identifier


def _add_pathway_entry(harvest: Harvest, entry: Entry) -> None:
    if pathway := add_pathway(harvest, entry_id(entry), _names(entry)[0]):
        if compounds := _all(COMPOUND, entry, "COMPOUND"):
            harvest.add_members(pathway, compounds)
        else:
            harvest.add_steps(pathway, _all(REACTION, entry, "REACTION"))


def _listed_pathways(harvest: Harvest, entry: Entry) -> list[str]:
    listed = ((PATHWAY.search(line), line) for line in entry.get("PATHWAY", []))
    kept = (add_pathway(harvest, found[0], line[found.end() :].strip()) for found, line in listed if found)
    return [pathway for pathway in kept if pathway]


def _names(entry: Entry) -> list[str]:
    """A semicolon at the end of a line closes a name; old files wrap long ones, with `$` inside a word."""
    text = "\n".join(entry.get("NAME", [])).replace("\n$", "").replace("-\n", "-")
    return [name.replace("\n", " ").rstrip(";") for name in text.split(";\n")]


def _all(pattern: re.Pattern[str], entry: Entry, field: str) -> list[str]:
    return pattern.findall(" ".join(entry.get(field, [])))
