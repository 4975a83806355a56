"""Plain reaction tables and pathway tables."""

import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from mzbayes.database.importers.records import is_equation, parse_equation, side_terms, species_tag
from mzbayes.database.importers.source import EITHER, PRODUCT, SUBSTRATE, Harvest, Source
from mzbayes.errors import InputError
from mzbayes.files.user_tables import find_column
from mzbayes.runlog import RunLog

COMPANION = "a file of the compounds that it lists"

_HEADERS = {
    "id": ("id", "identifier"),
    "name": ("name", "description"),
    "reaction": ("reaction id", "reaction", "rxn id", "rxn", "reactions", "reaction ids"),
    "reaction name": ("reaction name",),
    "pathway": ("pathway id", "pathway", "pathways", "subsystem"),
    "pathway name": ("pathway name",),
    "substrates": ("substrates", "substrate", "reactants", "reactant", "left"),
    "products": ("products", "product", "right"),
    "compounds": (
        "compound id",
        "compound ids",
        "compounds",
        "compound",
        "metabolites",
        "metabolite",
        "members",
    ),
    "side": ("side", "role", "coefficient", "stoichiometry"),
    "organism": ("organisms", "organism", "species"),
}
_EQUATION_HEADERS = (
    "equation",
    "reaction equation",
    "reaction formula",
    "reaction string",
    "reaction",
    "formula",
)
_SIDES = {"": EITHER} | {
    word: side for side, role in ((SUBSTRATE, "substrates"), (PRODUCT, "products")) for word in _HEADERS[role]
}
_ROWS_TO_TELL = 20

HEADERS = (*_EQUATION_HEADERS, *(name for names in _HEADERS.values() for name in names))


def equation_column(table: pd.DataFrame) -> str | None:
    columns = (find_column(table, name) for name in _EQUATION_HEADERS)
    return next(
        (name for name in columns if name and any(map(is_equation, table[name][:_ROWS_TO_TELL]))), None
    )


def read(table: pd.DataFrame, path: Path, log: RunLog) -> Source | None:
    """None if the table is neither."""
    equation = equation_column(table)
    others = table.drop(columns=[equation] if equation else [])
    found = {role: column for role, names in _HEADERS.items() if (column := find_column(others, *names))}
    if equation:
        found["equation"] = equation
    roles = set(found)
    grouped = bool(roles & {"pathway", "pathway name"})
    if (
        equation
        or {"substrates", "products"} <= roles
        or ({"reaction", "compounds"} <= roles and not grouped)
    ):
        harvest, add = Harvest(path, "reaction table"), _add_reaction
    elif (grouped and roles & {"compounds", "reaction"}) or ("compounds" in roles and roles & {"id", "name"}):
        harvest, add = Harvest(path, "pathway table"), _add_pathway
    else:
        return None
    for row in _rows(table, found):
        add(harvest, row)
    return harvest.finish(log, companion=COMPANION, informal=True)


def _rows(table: pd.DataFrame, found: dict[str, str]) -> Iterator[dict[str, str]]:
    columns = [table[column].tolist() for column in found.values()]
    for number, *cells in zip(table.index, *columns, strict=True):
        yield dict(zip(found, cells, strict=True), row=str(number))


def _add_reaction(harvest: Harvest, row: dict[str, str]) -> None:
    name = _first(row, "reaction name", "name")
    reaction = _first(row, "reaction", "id") or name or f"{harvest.path.stem}:{row['row']}"
    if "equation" in row:
        sides = parse_equation(row["equation"])
        if sides is None:
            harvest.skip("no equation such as 'A + B -> C'", f"row {row['row']}")
            return
        harvest.add_reaction(reaction, name, *sides)
    elif "substrates" in row and "products" in row:
        left, right = (
            [term for item in _items(row[side]) for term in side_terms(item)]
            for side in ("substrates", "products")
        )
        harvest.add_reaction(reaction, name, left, right)
    else:
        for compound in _items(row["compounds"]):
            harvest.add_participant(reaction, compound, _side(row, harvest.path), name)
    for pathway in _items(_first(row, "pathway", "pathway name")):
        harvest.add_pathway(pathway)
        harvest.add_steps(pathway, [reaction])


def _add_pathway(harvest: Harvest, row: dict[str, str]) -> None:
    name = _first(row, "pathway name", "name")
    pathway = _first(row, "pathway", "id") or name
    if not pathway:
        harvest.skip("no pathway id or name", f"row {row['row']}")
        return
    organisms = filter(None, map(species_tag, re.split("[;,|]", row.get("organism", ""))))
    harvest.add_pathway(pathway, name, ";".join(organisms))
    harvest.add_members(pathway, _items(row.get("compounds", "")))
    if not row.get("compounds"):
        harvest.add_steps(pathway, _items(row.get("reaction", "")))


def _first(row: dict[str, str], *roles: str) -> str:
    return next((row[role] for role in roles if row.get(role)), "")


def _items(cell: str) -> list[str]:
    """Commas and spaces separate identifiers such as C00031, but are part of a name."""
    identifiers = all(re.fullmatch(r"[A-Za-z_:-]*\d+", word) for word in re.findall(r"[^\s,;|]+", cell))
    amounts = re.search(r"(?:^|[;|])\s*\d{1,2} [A-Za-z]", cell)
    separators = r"[\s,;|]" if identifiers and not amounts else "[;|]"
    return [item.strip() for item in re.split(separators, cell) if item.strip()]


def _side(row: dict[str, str], path: Path) -> int:
    text = row.get("side", "").lower()
    if text in _SIDES:
        return _SIDES[text]
    if not re.fullmatch(r"[+-]?[0-9]+(?:[.,][0-9]+)?", text):
        raise InputError(
            f"{path.name}, row {row['row']}: '{text[:30]}' is not a side; write substrate or product."
        )
    amount = float(text.replace(",", "."))
    return (amount > 0) - (amount < 0)
