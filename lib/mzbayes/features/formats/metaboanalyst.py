"""MetaboAnalyst's intensity tables, whose identifiers hold the m/z and time. Samples are columns or rows."""

import re
from dataclasses import replace

import pandas as pd

from mzbayes.features.companion import transposed
from mzbayes.features.formats.plain import guess, header_row, without_label_row
from mzbayes.features.headers import MASS_KEYS
from mzbayes.features.layout import Layout
from mzbayes.files.grid import Grid

MZ, RT = "m/z in the identifier", "time in the identifier"
_MZ, _RT = r"(?P<mz>\d+[.,]\d+)", r"(?P<rt>\d+(?:[.,]\d+)?)"
# How programs name a feature, the unit of time where that says, and whether the mass is an ion's.
NAMINGS = (
    (re.compile(rf"^X?{_MZ}(?:__|/){_RT}(?:_+\d+)?$"), None, "mz"),
    (re.compile(rf"^{_MZ}@{_RT}(?::\d+)?$"), None, None),
    (re.compile(rf"^{_MZ} ?Da {_RT} ?s$"), "seconds", "neutral"),
    (re.compile(rf"^(?:\d+/)?{_MZ}mz/{_RT}min"), "minutes", "mz"),
    (re.compile(rf"^M(?P<mz>\d+\.\d{{4,}})T{_RT}(?:_\d+)?$"), None, "mz"),
)


def read(grid: Grid) -> Layout | None:
    header = header_row(grid)
    if MASS_KEYS.intersection(grid.head_keys[header]):
        return None
    first_cells = [row[0] for row in grid.head[header + 1 :]]
    for pattern, unit, masses in NAMINGS:
        down, across = (_mostly_match(cells, pattern) for cells in (first_cells, grid.head[header][1:]))
        if down or across:
            table = grid.table(header)
            layout = _layout(table if down else transposed(table), pattern)
            return replace(layout, rt_unit=unit, masses=masses or "mz", masses_settled=masses is not None)
    return None


def _mostly_match(cells: list[str], pattern: re.Pattern[str]) -> bool:
    matching = sum(bool(pattern.search(cell)) for cell in cells)
    return matching > 0 and matching >= len(cells) / 2


def _layout(table: pd.DataFrame, pattern: re.Pattern[str]) -> Layout:
    names = table.iloc[:, 0]
    parts = names.str.extract(pattern).apply(lambda part: part.str.replace(",", "."))
    # A name that does not fit is kept as the mass, so that the refusal quotes it.
    masses = parts["mz"].fillna(names.where(names.index != names.index[0], ""))
    layout = replace(
        guess(table, "a MetaboAnalyst table"),
        table=pd.concat([table, pd.DataFrame({MZ: masses, RT: parts["rt"].fillna("")})], axis=1),
        id=str(table.columns[0]),
        mz=MZ,
        rt=RT,
    )
    return without_label_row(layout)
