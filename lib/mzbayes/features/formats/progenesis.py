"""Progenesis QI's compound measurements. Two rows above the header name blocks of samples, and conditions."""

from dataclasses import replace
from itertools import takewhile

import pandas as pd

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout, columns_named
from mzbayes.files.grid import Grid, distinct, name_key
from mzbayes.files.user_tables import find_column

BLOCKS = ("normalisedabundance", "normalizedabundance", "rawabundance")
AFTER_SAMPLES = ("Accepted Compound ID", "Accepted ID", "Accepted Description", "Adducts", "Formula", "Score")
DESCRIPTIVE = ("Chromatographic peak width (min)", "Identifications", "Isotope Distribution", *AFTER_SAMPLES)


def read(grid: Grid) -> Layout | None:
    header = grid.row_with("Compound", "m/z", "Retention time (min)")
    if header is None:
        return None
    table = grid.table(header)
    names = grid.head[header]
    columns = distinct(names)
    repeats = tuple(column for column, name in zip(columns, names, strict=True) if column != name)
    layout = replace(
        guess(table, "a Progenesis QI table"),
        id=find_column(table, "Compound"),
        descriptive=(*columns_named(table, *DESCRIPTIVE), *repeats),
    )
    starts = (
        (row, keys.index(block))
        for block in BLOCKS
        for row, keys in enumerate(grid.head_keys[:header])
        if block in keys
    )
    row, start = next(starts, (None, 0))
    if row is None:
        return layout
    ends = {"", *map(name_key, AFTER_SAMPLES)}
    positions = list(
        takewhile(
            lambda at: name_key(names[at]) not in ends and grid.head[row][at] in ("", grid.head[row][start]),
            range(start, len(names)),
        )
    )
    # A condition is written above the first of its samples only.
    written = [grid.head[header - 1][at] if row < header - 1 else "" for at in positions]
    conditions = pd.Series(written, dtype="str").replace("", None).ffill().fillna("")
    return replace(
        layout,
        samples={columns[at]: names[at] for at in positions},
        classes={columns[at]: (condition,) for at, condition in zip(positions, conditions, strict=True)},
    )
