"""Structure-data files: those of ChEBI, HMDB, LIPID MAPS and PubChem by their tags, and any other."""

import re
from functools import lru_cache
from pathlib import Path

from mzbayes.database.importers.records import (
    cross_references,
    is_linked_database,
    plain_name,
    read_blocks,
    synonym_list,
    whole_number,
)
from mzbayes.database.importers.source import Harvest, Source
from mzbayes.files.grid import name_key
from mzbayes.runlog import RunLog

Tags = dict[str, list[str]]

# Tags without case or punctuation, which also covers ChEBI's change to capitals. The first found is used.
_TAGS = {
    "id": "lmid databaseid id compoundid identifier accession chebiid hmdbid pubchemcompoundcid",
    "name": "chebiname genericname commonname name compoundname systematicname pubchemiupacname abbreviation",
    "formula": "formula formulae molecularformula chemicalformula pubchemmolecularformula mf",
    "inchi": "inchi inchiidentifier standardinchi pubchemiupacinchi",
    "inchikey": "inchikey standardinchikey pubchemiupacinchikey",
    "smiles": "smiles isomericsmiles pubchemsmiles pubchemopeneyeisosmiles canonicalsmiles",
    "charge": "charge formalcharge jchemformalcharge pubchemtotalcharge",
}
_SYNONYM_TAGS = ("synonyms", "synonym", "abbreviation", "systematicname", "iupacnames", "iupacname")
_LINK_TAGS = {"secondarychebiid": "chebi", "secondaryid": "chebi", "lmid": "lipidmaps"}
_LINK_TAG = re.compile(r"(?:links|id|numbers?)$|^(?:kegg|chebi|hmdb|cas)$")
_TAG = re.compile(r">[^<]*<([^>]+)>")
_END_OF_MOLECULE = "M  END"


def recognises(head: str) -> bool:
    return bool(re.search(r"^[ \d]{6}.*V[23]000\s*$|^M  END\s*$", head, re.MULTILINE))


def read(path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "SDF")
    public = False
    for number, lines in enumerate(read_blocks(path, "$$$$", log), start=1):
        end = next((row + 1 for row, line in enumerate(lines) if line.startswith(_END_OF_MOLECULE)), 0)
        tags = _tags(lines[end:])
        public |= "chebiname" in tags or "lmid" in tags or "databasename" in tags
        record = {column: _first(tags, names) for column, names in _TAGS.items()}
        if end and not record["inchi"] and not record["smiles"]:
            record["smiles"] = _smiles(lines[:end])
        title = lines[0].strip() if end else ""
        record["name"] = plain_name(record["name"] or title)
        record["id"] = record["id"] or title or record["name"] or f"record_{number}"
        synonyms = (name for tag in _SYNONYM_TAGS for name in _names(tags.get(tag, [])))
        facts = {"charge": whole_number(record["charge"]), "synonyms": synonym_list(synonyms)}
        harvest.add_compound(record | cross_references(_links(tags)) | facts)
    return harvest.finish(log, keeps_entries=not public)


def _tags(lines: list[str]) -> Tags:
    tags: Tags = {}
    values: list[str] = []
    for line in lines:
        if line.startswith(">") and (key := _tag_key(line)):
            values = tags.setdefault(key, [])
        elif text := line.strip():
            values.append(text)
    return tags


@lru_cache(maxsize=1024)
def _tag_key(line: str) -> str:
    found = _TAG.match(line)
    return name_key(found[1]) if found else ""


def _first(tags: Tags, names: str) -> str:
    return next((tags[name][0] for name in names.split() if tags.get(name)), "")


def _names(lines: list[str]) -> list[str]:
    """A semicolon separates names, except within a lipid's shorthand such as FA 18:1;O2."""
    return [name for line in lines for name in re.split(r";(?!\d?O|\dOH|oxo)", line)]


def _links(tags: Tags) -> list[tuple[str, str]]:
    links = []
    for tag, lines in tags.items():
        if database := _linked_database(tag):
            items = (item.strip() for line in lines for item in line.split(";"))
            links += [(database, item.removeprefix("CID:").strip()) for item in items if item[:4] != "SID:"]
    return links


@lru_cache(maxsize=1024)
def _linked_database(tag: str) -> str:
    return _LINK_TAGS.get(tag) or (tag if _LINK_TAG.search(tag) and is_linked_database(tag) else "")


def _smiles(molecule: list[str]) -> str:
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        parsed = Chem.MolFromMolBlock("\n".join(molecule))
    if parsed is None:
        return ""
    repeats = any(group.GetProp("TYPE") == "SRU" for group in Chem.GetMolSubstanceGroups(parsed))
    return "*" if repeats else str(Chem.MolToSmiles(parsed))
