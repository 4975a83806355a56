"""HMDB's XML, and that of its sister databases: all metabolites, one biofluid's, or a single one."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

from mzbayes.database.importers.records import cross_references, synonym_list
from mzbayes.database.importers.source import Harvest, Source
from mzbayes.files.xml import iter_elements, text_of
from mzbayes.runlog import RunLog

ROOTS = ("hmdb", "metabolite")

_COLUMNS = {
    "id": "accession",
    "name": "name",
    "formula": "chemical_formula",
    "inchi": "inchi",
    "inchikey": "inchikey",
    "smiles": "smiles",
}
_LINKS = ("kegg_id", "chebi_id", "pubchem_compound_id", "biocyc_id", "drugbank_id", "cas_registry_number")
# SMPDB repeats a lipid pathway for each of thousands of species: "Cardiolipin Biosynthesis CL(16:0/...)".
_LIPID_SPECIES = re.compile(r" [A-Za-z-]+ ?\(\S*\d:\d.*\)$")


def read(path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "HMDB XML", "HMDB's terms")
    for metabolite in iter_elements(path, ["metabolite"]):
        record = {column: text_of(metabolite, tag) for column, tag in _COLUMNS.items()}
        if not record["id"]:
            harvest.skip("no accession", record["name"])
            continue
        harvest.version = harvest.version or text_of(metabolite, "version")
        status = text_of(metabolite, "status").lower()
        links = [(tag, text_of(metabolite, tag)) for tag in _LINKS]
        links += [("hmdb", old) for old in _texts(metabolite, "secondary_accessions/accession")]
        facts = {
            "synonyms": synonym_list(_texts(metabolite, "synonyms/synonym")),
            "organisms": "human" if record["id"].startswith("HMDB") and status != "predicted" else "",
            # Most of HMDB is only expected or predicted to occur.
            "mentions": int(status in ("detected", "quantified")),
        }
        harvest.add_compound(record | cross_references(links) | facts)
        for place in ("biological_properties/pathways/pathway", "pathways/pathway"):
            for pathway in metabolite.iterfind(place):
                _add_membership(harvest, pathway, record["id"])
    return harvest.finish(log)


def _add_membership(harvest: Harvest, pathway: Element, compound: str) -> None:
    name = text_of(pathway, "name")
    general = _LIPID_SPECIES.sub("", name)
    identifier = text_of(pathway, "smpdb_id") or text_of(pathway, "kegg_map_id") or name
    if general != name:
        identifier = general
    elif re.fullmatch(r"SMP\d+", identifier):
        identifier = "SMP" + identifier[3:].zfill(7)
    if identifier:
        harvest.add_pathway(identifier, general, "human" if compound.startswith("HMDB") else "")
        harvest.add_members(identifier, [compound])


def _texts(parent: Element, place: str) -> list[str]:
    return [(element.text or "").strip() for element in parent.iterfind(place)]
