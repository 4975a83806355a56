"""An SBML model's species, which repeat a compound for each compartment, as compounds."""

import re
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import pandas as pd

from mzbayes.database.importers.records import cross_references, plain_name, whole_number
from mzbayes.database.model import conform
from mzbayes.files.grid import name_key

Record = dict[str, Any]

_RESOURCE = re.compile(
    r"(?:identifiers\.org/|urn:miriam:(?:obo\.)?|/obo/)([A-Za-z][\w.]*?)(?:[/:]|_(?=\d))(.+)"
)
_BRACKETED_COMPARTMENT = re.compile(r"(?:\[\w{1,2}\]|_LSQBKT_\w+_RSQBKT_)$")
_FORMULA_IN_NAME = re.compile(r"[_ ]((?:[A-Z][a-z]?\d*)+)$")
_ORGANIC = re.compile(r"C\d*H\d")
_BIGG_ID = re.compile(r"(?![a-z]*\d+$)\d*[a-z][a-zA-Z\d]*(?:__?[A-Z])?")
_LONGEST_NAME = 1000


def notes_of(element: Element) -> dict[str, str]:
    """The COBRA convention of `KEY: value` paragraphs."""
    lines = (
        line for notes in element.iterfind("notes") for text in notes.itertext() for line in text.splitlines()
    )
    pairs = (line.partition(":") for line in lines)
    return {name_key(key): value.strip() for key, colon, value in pairs if colon}


def label(text: str, prefix: str) -> str:
    """A name, which old models write as an identifier: `R_Citrate_synthase`."""
    if text.startswith(prefix) and " " not in text:
        text = text.removeprefix(prefix).replace("_", " ")
    return plain_name(text.lstrip("_"))


def species_record(species: Element) -> Record:
    notes = notes_of(species)
    links = [(key, item) for key, value in notes.items() for item in re.split(r"[;,\s]+", value)]
    for item in species.iterfind("annotation//is//li"):
        if found := _RESOURCE.search(unquote(item.get("resource", ""))):
            links.append((found[1], found[2]))
    identifier = _compound_id(species.get("id", ""), species.get("compartment", ""))
    # Models in BiGG's style use its ids, which are the only cross-references that old ones have.
    if species.get("id", "").startswith("M_") and _BIGG_ID.fullmatch(identifier):
        links.append(("bigg", re.sub("_+", "__", identifier)))
    structure = {name_key(key): value for key, value in links} | notes
    formula = species.get("chemicalFormula") or notes.get("formula") or notes.get("chemicalformula", "")
    return cross_references(links) | {
        "species": species.get("id", ""),
        "id": identifier,
        "name": species.get("name", "")[:_LONGEST_NAME],
        "formula": formula.strip(" ."),
        "charge": whole_number(species.get("charge") or notes.get("charge", "")),
        "inchi": structure.get("inchi", ""),
        "inchikey": structure.get("inchikey", ""),
        "smiles": notes.get("smiles", ""),
    }


def compounds_of(species: list[Record]) -> tuple[pd.DataFrame, dict[str, str]]:
    """The compounds, and for each species the identifier that reactions should use."""
    _separate_formulas_from_names(species)
    compounds: dict[str, Record] = {}
    by_name: dict[tuple[str, str], str] = {}
    compound_of = {}
    for record in species:
        record["name"] = label(re.sub(r" \[[a-zA-Z ]+\]$|\[[a-z]\]$", "", record["name"]), "M_")
        identifier = record["id"]
        if record["name"] and identifier not in compounds:
            identifier = by_name.setdefault((record["name"], record["formula"]), identifier)
        compound = compounds.setdefault(identifier, record)
        compound |= {column: value for column, value in record.items() if compound[column] in ("", None)}
        compound_of[record["species"]] = identifier
    references = {identifier: _reference(compound) for identifier, compound in compounds.items()}
    table = conform("compounds", pd.DataFrame(list(compounds.values())))
    return table, {name: references[identifier] for name, identifier in compound_of.items()}


def _compound_id(species: str, compartment: str) -> str:
    text = re.sub(r"__(\d\d)__", lambda code: chr(max(int(code[1]), ord(" "))), species).replace(
        "_DASH_", "__"
    )
    bare = _BRACKETED_COMPARTMENT.sub("", text.removeprefix("M_"))
    if bare != text.removeprefix("M_"):
        return bare or species
    endings = [f"_{re.escape(compartment)}"]
    if text.startswith("M_"):
        endings.append(r"_[a-z]{1,2}\d?")
    if compartment.isalpha():
        endings.append(rf"(?<=\d){compartment}")
    return re.sub(f"(?:{'|'.join(endings)})$", "", bare) or species


def _separate_formulas_from_names(species: list[Record]) -> None:
    """Only where the whole model ends its names with formulas: the B12 of a vitamin is not boron."""
    endings = [_FORMULA_IN_NAME.search(record["name"]) for record in species]
    habitual = sum(bool(found and _ORGANIC.match(found[1])) for found in endings) > len(species) / 2
    for record, found in zip(species, endings, strict=True):
        if found and habitual and not record["formula"]:
            record["formula"] = found[1]
        if found and found[1] == record["formula"]:
            record["name"] = record["name"][: found.start()]


def _reference(compound: Record) -> str:
    """A species without chemistry may be a compound of another file."""
    if compound["formula"] or compound["inchi"] or compound["smiles"]:
        return str(compound["id"])
    kegg, chebi = (compound[column].partition(";")[0] for column in ("kegg", "chebi"))
    return str(kegg or (chebi and "CHEBI:" + chebi.rpartition(":")[2]) or compound["id"])
