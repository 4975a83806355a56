"""The ChEBI ontology in OBO format, in each of the three ways that it has given chemistry."""

import re
from collections.abc import Iterator
from pathlib import Path

from mzbayes.database.importers.records import (
    cross_references,
    plain_name,
    read_lines,
    synonym_list,
    whole_number,
)
from mzbayes.database.importers.source import OBSOLETE, Harvest, Source
from mzbayes.runlog import RunLog

Stanza = dict[str, list[str]]

_PROPERTIES = {
    "formula": "formula",
    "generalized_empirical_formula": "formula",
    "charge": "charge",
    "inchi": "inchi",
    "inchi_string": "inchi",
    "inchikey": "inchikey",
    "inchi_key_string": "inchikey",
    "smiles": "smiles",
    "smiles_string": "smiles",
}
_QUOTED = r'"((?:[^"\\]|\\.)*)"'
_PROPERTY = re.compile(rf"\S*[/:#](\w+) {_QUOTED}")
_SYNONYM = re.compile(rf"{_QUOTED}(?: [A-Z]+)?(?: (\w+))?")
_XREF = re.compile(r"([^:]+):(\S+)")
# Not every backslash is an escape: some releases leave those of a SMILES as they are.
_ESCAPE = re.compile(r'\\(["\\:,!{}])')


def recognises(head: str) -> bool:
    return bool(re.search(r"\Aformat-version:|^\[Term\]\s*\nid:", head, re.MULTILINE))


def read(path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "ChEBI OBO", "CC BY 4.0")
    for kind, stanza in _stanzas(path):
        if "data-version" in stanza:
            harvest.version = stanza["data-version"][0]
        if kind != "[Term]" or "id" not in stanza:
            continue
        if stanza.get("is_obsolete") == ["true"]:
            harvest.skip(OBSOLETE, stanza["id"][0])
        else:
            harvest.add_compound(_record(stanza))
    return harvest.finish(
        log, companion="ChEBI's full ontology (chebi.obo, not chebi_lite.obo) or its SDF file"
    )


def _stanzas(path: Path) -> Iterator[tuple[str, Stanza]]:
    kind = ""
    stanza: Stanza = {}
    for line in read_lines(path):
        if line.startswith("["):
            yield kind, stanza
            kind, stanza = line.strip(), {}
        elif line:
            tag, _, value = line.partition(":")
            stanza.setdefault(tag, []).append(value.strip())
    yield kind, stanza


def _record(stanza: Stanza) -> dict[str, str | int | None]:
    stated = [found.groups() for line in stanza.get("property_value", []) if (found := _PROPERTY.match(line))]
    synonyms = []
    for found in filter(None, map(_SYNONYM.match, stanza.get("synonym", []))):
        if (found[2] or "").lower() in (*_PROPERTIES, "mass", "monoisotopic_mass"):
            stated.append((found[2], found[1]))
        else:
            synonyms.append(_unescaped(found[1]))
    chemistry = {
        _PROPERTIES[name.lower()]: _unescaped(value)
        for name, value in reversed(stated)
        if name.lower() in _PROPERTIES
    }
    references = map(_XREF.match, stanza.get("alt_id", []) + stanza.get("xref", []))
    return {
        **chemistry,
        **cross_references((found[1], found[2]) for found in references if found),
        "id": stanza["id"][0],
        "name": plain_name(_unescaped(stanza.get("name", [""])[0])),
        "charge": whole_number(chemistry.get("charge", "")),
        "synonyms": synonym_list(synonyms),
    }


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text
