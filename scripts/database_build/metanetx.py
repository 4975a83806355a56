"""MetaNetX, as eQuilibrator holds it: cross-references, and structures for ChEBI's compounds."""

import sqlite3
from collections import defaultdict
from contextlib import closing

from database_build.catalogue import Catalogue, Entry
from database_build.chebi import Chebi
from database_build.molecules import Molecule, UnusableError, from_structure
from database_build.wheels import Wheels

_SOURCES = {
    "chebi": "chebi",
    "hmdb": "hmdb",
    "kegg": "kegg",
    "lipidmaps": "lipidmaps",
    "metanetx.chemical": "metanetx",
}
_COLLECTIONS = {"hmdb": "HMDB", "lipidmaps": "LIPID MAPS"}
_IDENTIFIERS = """
    SELECT compound_id, namespace, accession FROM compound_identifiers
    JOIN registries ON registries.id = registry_id ORDER BY compound_identifiers.id
"""


def add_compounds(catalogue: Catalogue, wheels: Wheels, chebi: Chebi) -> None:
    identifiers: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    with closing(sqlite3.connect(":memory:")) as connection:
        connection.deserialize(
            wheels.read("equilibrator-cache-data", "equilibrator_cache_data/mini_compounds.sqlite")
        )
        for compound, namespace, accession in connection.execute(_IDENTIFIERS):
            identifiers[compound][namespace].append(_respelled(namespace, accession))
        structures = connection.execute(
            "SELECT id, smiles FROM compounds WHERE smiles != '' ORDER BY id"
        ).fetchall()
    for compound, smiles in structures:
        known = identifiers[compound]
        try:
            molecule = from_structure(smiles)
        except UnusableError:
            continue
        entry = _entry_for(catalogue, molecule, known, chebi)
        if entry is None:
            continue
        xrefs = [
            f"{source}:{accession}"
            for space, source in _SOURCES.items()
            for accession in sorted(known[space])
        ]
        xrefs = [xref for xref in xrefs if not xref.startswith("kegg:") or _is_free(catalogue, xref)]
        catalogue.describe(entry, "MetaNetX", known["synonyms"], xrefs)
        entry.collections |= {name for space, name in _COLLECTIONS.items() if known[space]}


def _is_free(catalogue: Catalogue, kegg: str) -> bool:
    """MetaNetX pools the salts and stereoisomers that ModelSEED and KEGG keep apart."""
    return kegg.startswith("kegg:C") and kegg not in catalogue.refused_xrefs and not catalogue.with_xref(kegg)


def _entry_for(
    catalogue: Catalogue, molecule: Molecule, known: dict[str, list[str]], chebi: Chebi
) -> Entry | None:
    linked = [
        entry
        for xref in [*(f"modelseed:{id}" for id in known["seed"]), *(f"kegg:{id}" for id in known["kegg"])]
        for entry in catalogue.with_xref(xref)
        if entry.molecule.formula == molecule.formula
    ]
    same = catalogue.with_inchikey(molecule)
    if found := [*same, *linked]:
        entry = max(found, key=lambda entry: len(entry.collections))
        if not entry.molecule.inchikey and not same:
            catalogue.give_structure(entry, molecule)
        return entry
    numbers = [number for number in known["chebi"] if chebi.agrees(number, molecule.formula)]
    if not numbers:
        return None
    number = min(numbers, key=lambda number: chebi.formulas[number] != molecule.formula)
    entry = catalogue.add(f"CHEBI:{number}", molecule)
    catalogue.describe(entry, "ChEBI", [chebi.names[number]], [f"chebi:{number}"])
    return entry


def _respelled(namespace: str, accession: str) -> str:
    if namespace == "hmdb":
        return "HMDB" + accession.removeprefix("HMDB").zfill(7)
    return accession.removeprefix("CHEBI:")
