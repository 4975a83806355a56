"""How mzTab writes values: `null` for a gap, decimals without exponents, lists joined by bars."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mzbayes.arrays import offsets

NULL = "null"
ROWS_PER_CHUNK = 10_000


def cells(column: pd.Series) -> "pd.Series[str]":
    if column.dtype.kind not in "if":
        text = column.astype(str).fillna("").str.replace(r"[\x00-\x1f]", " ", regex=True)
        return text.where(text.str.strip() != "", NULL)
    values = column.to_numpy()
    digits = pa.array(values, mask=~np.isfinite(values)).cast(pa.large_string()).fill_null(NULL)
    text = pd.Series(digits, column.index, str)
    exponents = np.flatnonzero(pc.match_substring(digits, "e"))
    if len(exponents):
        plain = [np.format_float_positional(value, trim="-") for value in values[exponents]]
        text.iloc[exponents] = pd.Index(plain)
    return text


def bar_lists(items: pd.Series, index: pd.Index) -> "pd.Series[str]":
    """For each label, its items with repeats and gaps, so that parallel lists stay in step."""
    owners = index.get_indexer(items.index).astype(np.int64)
    order = np.argsort(owners, kind="stable")
    # The format has no way to escape a bar within a name.
    text = cells(items).str.replace("|", "¦", regex=False).iloc[order]
    lists = pa.LargeListArray.from_arrays(offsets(owners[order], len(index)), _arrow(text))
    return pd.Series(pc.binary_join(lists, pa.scalar("|", pa.large_string())), index, str)


def section_lines(header: str, prefix: str, table: pd.DataFrame) -> Iterator[str]:
    yield "\n" + "\t".join([header, *table.columns]) + "\n"
    for start in range(0, len(table), ROWS_PER_CHUNK):
        columns = [_arrow(cells(column)) for _, column in table.iloc[start : start + ROWS_PER_CHUNK].items()]
        rows = pc.binary_join_element_wise(*columns, pa.scalar("\t", pa.large_string()))
        yield "".join([f"{prefix}\t{row}\n" for row in rows.to_pylist()])


def _arrow(text: "pd.Series[str]") -> pa.Array:
    return pa.chunked_array(pa.array(text, pa.large_string())).combine_chunks()
