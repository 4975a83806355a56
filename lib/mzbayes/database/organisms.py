"""Which organisms a database knows, and the pathways of each."""

import pandas as pd

from mzbayes.database.lists import join_lists, split_lists
from mzbayes.database.model import Database, conform
from mzbayes.errors import InputError

ANY = "any"
MOST_LISTED = 30
MEMBER = ["pathway_id", "compound_id"]

# Every name is as `_plain` leaves it. The short codes are KEGG's, the numbers NCBI Taxonomy's.
_OTHER_NAMES = {
    ANY: ("", "all"),
    "human": ("homo sapiens", "h sapiens", "hsapiens", "hsa", "9606"),
    "mouse": ("mus musculus", "m musculus", "mmusculus", "mice", "mmu", "10090"),
    "yeast": ("saccharomyces cerevisiae", "s cerevisiae", "scerevisiae", "sce", "4932"),
    "ecoli": ("escherichia coli", "e coli", "eco", "562"),
    "plant": (
        *("plants", "viridiplantae", "arabidopsis", "arabidopsis thaliana", "a thaliana", "ath", "3702"),
        *("rice", "oryza sativa", "osa", "maize", "zea mays", "zma"),
    ),
}
BUILTIN_ORGANISMS = tuple(name for name in _OTHER_NAMES if name != ANY)
_TAGS = {other: tag for tag, others in _OTHER_NAMES.items() for other in others}


def organism_tag(name: str) -> str:
    """The name as databases hold it: `Homo sapiens` gives `human`, and `Danio rerio` `danio rerio`."""
    plain = _plain(name)
    return _TAGS.get(plain, plain)


def organism_tags(cells: "pd.Series[str]") -> "pd.Series[str]":
    """`organism_tag` for a column of lists."""
    names = split_lists(cells[cells != ""], "[;,|]")
    tags = names.map({name: organism_tag(name) for name in names.unique()}).astype(str)
    return join_lists(tags[tags != ANY], cells.index)


def known_organisms(database: Database) -> list[str]:
    """The database's own, and the built-in ones, which `with_builtin_knowledge` lends to any database."""
    cells = pd.concat([database.compounds["organisms"], database.pathways["organisms"]]).drop_duplicates()
    return [*BUILTIN_ORGANISMS, *sorted(set(split_lists(cells)) - set(BUILTIN_ORGANISMS))]


def check_organism(database: Database, organism: str) -> str:
    """The organism's tag, or `any`. One that the database says nothing about is refused."""
    tag = organism_tag(organism)
    if tag == ANY or tag in BUILTIN_ORGANISMS:
        return tag
    known = known_organisms(database)
    for name in known:
        if _plain(name) == tag:
            return name
    listed = ", ".join([ANY, *known[:MOST_LISTED]]) + (", ..." if len(known) > MOST_LISTED else "")
    raise InputError(f"The database knows no organism '{organism[:60]}'; set --organism to one of: {listed}.")


def has_organism(cells: "pd.Series[str]", tag: str) -> "pd.Series[bool]":
    """Which cells of an `organisms` column list the tag."""
    return (";" + cells + ";").str.contains(f";{tag};", regex=False)


def pathways_of(database: Database, organism: str = ANY) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The organism's pathways that have compounds, and their memberships."""
    tag = check_organism(database, organism)
    pathways, memberships = database.pathways, conform("memberships", database.memberships)
    if tag != ANY:
        pathways, memberships = (
            table[(table["organisms"] == "") | has_organism(table["organisms"], tag)]
            for table in (pathways, memberships)
        )
    memberships = memberships[memberships["pathway_id"].isin(pathways["pathway_id"])]
    pathways = pathways[pathways["pathway_id"].isin(memberships["pathway_id"].unique())]
    return pathways.reset_index(drop=True), memberships.reset_index(drop=True)


def one_row_per_member(memberships: pd.DataFrame) -> pd.DataFrame:
    """A compound is a member in any organism where one of its rows says so. No organism stands for all."""
    codes = memberships.groupby(MEMBER, sort=False).ngroup()
    organisms = memberships["organisms"].set_axis(pd.Index(codes))
    merged = memberships[~codes.duplicated()].reset_index(drop=True)
    everywhere = merged.index.isin(organisms.index[organisms == ""])
    return merged.assign(organisms=join_lists(split_lists(organisms), merged.index).mask(everywhere, ""))


def _plain(name: str) -> str:
    return " ".join(name.casefold().replace(".", " ").replace("_", " ").split())
