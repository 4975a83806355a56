"""Compound Discoverer's table of compounds. Versions before 3.2 give only neutral masses."""

import re
from dataclasses import replace

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout, samples_matching
from mzbayes.files.grid import Grid
from mzbayes.files.user_tables import find_column

# R and spreadsheets may have changed the punctuation. (F1) numbers the file within the study.
AREAS = tuple(
    re.compile(rf"{block}[:._] ?[._]?(?P<sample>.+?)([ ._]+\(?F\d+[).]?)?", re.IGNORECASE)
    for block in ("Area", r"Norm[._ ]+Area", "Group[._ ]Area")
)
HIGHEST_AREA = re.compile(r"Area\W*Max\W*", re.IGNORECASE)


def read(grid: Grid) -> Layout | None:
    if (table := grid.table_with(["RT [min]", "Calc. MW"], ["RT [min]", "Molecular Weight"])) is None:
        return None
    checked = find_column(table, "Checked")
    if checked is not None:
        # Related tables, when exported too, are indented below each compound.
        is_compound = table[checked].str.fullmatch("true|false|0|1", case=False)
        table = table[is_compound] if is_compound.iloc[:1].all() else table
    areas = samples_matching(
        [column for column in table.columns if not HIGHEST_AREA.fullmatch(column)], *AREAS
    )
    return replace(
        guess(table, "a Compound Discoverer table"),
        id=find_column(table, "Compounds ID", "ID"),
        adduct=find_column(table, "Reference Ion"),
        samples=areas or None,
        descriptive=tuple(
            column for column in table.columns if re.match("#|mzCloud|mzVault|Annot|Peak R", column)
        ),
    )
