"""ModelSEED's compound and reaction tables, whole or in shards."""

import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from mzbayes.database.importers import kegg
from mzbayes.database.importers.records import (
    cross_references,
    parse_equation,
    plain_name,
    synonym_list,
    whole_number,
)
from mzbayes.database.importers.source import OBSOLETE, Harvest, Source
from mzbayes.runlog import RunLog

LICENCE = "CC BY 4.0; a record with a single source keeps that source's terms"
COMPOUND_COLUMNS = ("id", "name", "formula", "charge", "is_obsolete")
REACTION_COLUMNS = ("id", "name", "equation", "stoichiometry", "is_obsolete")

# MetaCyc's classes of pathways, such as Degradation, are listed too; they have no PWY in their id.
_PATHWAY = re.compile(r"(rn\d{5}|\S*PWY\S*|GLYCOLYSIS|TCA|GLYOXYLATE-BYPASS) \((.*)\)")


def read_compounds(table: pd.DataFrame, path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "ModelSEED compounds", LICENCE)
    for row in _current_rows(table, harvest):
        aliases = _groups(row.get("aliases", ""))
        links = [("seed", row["id"]), *((name, item) for name, items in aliases.items() for item in items)]
        record = {column: row.get(column, "") for column in ("id", "name", "formula", "inchikey", "smiles")}
        facts = {"charge": whole_number(row["charge"]), "synonyms": synonym_list(aliases.get("Name", []))}
        harvest.add_compound(record | cross_references(links) | facts)
    return harvest.finish(log)


def read_reactions(table: pd.DataFrame, path: Path, log: RunLog) -> Source:
    harvest = Harvest(path, "ModelSEED reactions", LICENCE)
    for row in _current_rows(table, harvest):
        sides = parse_equation(row["equation"])
        if sides is None:
            harvest.skip("no equation", row["id"])
            continue
        harvest.add_reaction(row["id"], row["name"], *sides)
        listed = (item for items in _groups(row.get("pathways", "")).values() for item in items)
        for found in filter(None, map(_PATHWAY.fullmatch, listed)):
            pathway: str | None = found[1]
            if kegg.PATHWAY.fullmatch(found[1]):
                pathway = kegg.add_pathway(harvest, found[1], found[2])
            else:
                harvest.add_pathway(found[1], plain_name(found[2]))
            if pathway:
                harvest.add_steps(pathway, [row["id"]])
    return harvest.finish(log, companion="ModelSEED's compounds.tsv (or all its compound_NN.tsv shards)")


def _current_rows(table: pd.DataFrame, harvest: Harvest) -> Iterator[dict[str, str]]:
    for cells in table.mask(table.isin(["null", "None"]), "").itertuples(index=False, name=None):
        row = dict(zip(table.columns, cells, strict=True))
        if row["is_obsolete"].lower() in ("1", "true"):
            harvest.skip(OBSOLETE, row["id"])
        else:
            yield row


def _groups(cell: str) -> dict[str, list[str]]:
    """Reads `KEGG: C00001; C01328|BiGG: h2o`."""
    groups = (group.partition(": ") for group in cell.split("|"))
    return {name: items.split("; ") for name, _, items in groups if items}
