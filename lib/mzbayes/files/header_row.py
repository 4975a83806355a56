"""Which row of a table is its header."""

from collections.abc import Collection
from statistics import median

from mzbayes.files.grid import Grid, name_key

LAST_ROWS = 10


def find_header(grid: Grid, wanted: Collection[str] = ()) -> int:
    """The header's position, below any title or comment rows. `wanted` are names that it may hold."""
    keys = {name_key(name) for name in wanted} - {""}
    hits = [len(keys.intersection(row)) for row in grid.head_keys]
    best = hits.index(max(hits))
    if hits[best] > 1:
        return best
    filled = [sum(map(bool, row)) for row in grid.head]
    usual = median(filled[-LAST_ROWS:])
    # A title has fewer cells than the rows below it. The header of row names may be empty.
    spans = [count + (not row[0]) for count, row in zip(filled, grid.head, strict=True)]
    wide = [row for row, span in enumerate(spans) if span >= max(min(usual, 2), 0.6 * usual)]
    first = next((row for row in wide if not grid.head[row][0].startswith("#")), wide[0])
    # One known word below a row that is as full may be a value, under a header that we do not know.
    if hits[best] and best in wide and (best <= first or spans[best] > max(spans[first:best])):
        return best
    return first
