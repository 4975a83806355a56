"""The tables that stages hand to each other. A table that is written and read again is the same table."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from mzbayes.errors import InputError

ROWS_PER_CHUNK = 20_000
_PARSING = pyarrow.csv.ParseOptions(delimiter="\t", newlines_in_values=True)
_READING = pyarrow.csv.ReadOptions(block_size=1 << 22, use_threads=False)


@dataclass(frozen=True)
class Schema:
    """A stage's table. Columns that are neither text nor integers are floats, empty where missing."""

    title: str
    made_by: str
    required: tuple[str, ...]
    text: tuple[str, ...] = ()
    integers: tuple[str, ...] = ()


def write_stage_table(table: pd.DataFrame, path: Path) -> None:
    """UTF-8, tabs, one header line; floats in the fewest digits that give the same number back."""
    with path.open("wb") as stream:
        stream.write(_lines([pa.array([str(name)]) for name in table.columns]))
        for start in range(0, len(table), ROWS_PER_CHUNK):
            chunk = table.iloc[start : start + ROWS_PER_CHUNK]
            stream.write(_lines([pa.array(column, from_pandas=True) for _, column in chunk.items()]))


def read_stage_table(path: Path, schema: Schema, only: Sequence[str] = ()) -> pd.DataFrame:
    """`only` names the columns to keep, where memory matters and few are needed."""
    expected = f"{path.name} is not {schema.title}"
    remedy = f"give the output of `mzbayes {schema.made_by}`."
    try:
        with path.open("rb") as stream:
            names = pyarrow.csv.open_csv(stream, _READING, _PARSING).schema.names
        missing = [name for name in schema.required if name not in names]
        if missing:
            raise InputError(f"{expected}: it has no column '{missing[0]}'; {remedy}")
        if len(set(names)) < len(names):
            raise InputError(f"{expected}: two of its columns have the same name; {remedy}")
        names = list(only) or names
        try:
            columns = _read_columns(path, {name: _type_of(name, schema) for name in names})
        except pa.ArrowInvalid:
            # Text where numbers were expected: find which column, and whether it matters.
            columns = _read_columns(path, dict.fromkeys(names, pa.large_string()))
            columns = {name: _typed(column, name, path, schema) for name, column in columns.items()}
    except (pa.ArrowInvalid, UnicodeDecodeError):
        raise InputError(f"{expected}: it is empty, cut short or not a table; {remedy}") from None
    table = pd.DataFrame({name: _as_series(columns.pop(name)) for name in names}, copy=False)
    for name in table.columns.intersection(list(schema.integers)):
        if table[name].dtype.kind != "i":
            raise InputError(f"{expected}: column '{name}' has empty cells; {remedy}")
    return table


def _type_of(name: str, schema: Schema) -> pa.DataType:
    return (
        pa.large_string() if name in schema.text else pa.int64() if name in schema.integers else pa.float64()
    )


def _read_columns(path: Path, types: dict[str, pa.DataType]) -> dict[str, pa.ChunkedArray]:
    converting = pyarrow.csv.ConvertOptions(column_types=types, include_columns=list(types), null_values=[""])
    with path.open("rb") as stream:
        return dict(zip(types, pyarrow.csv.read_csv(stream, _READING, _PARSING, converting), strict=True))


def _as_series(column: pa.ChunkedArray) -> "pd.Series[Any]":
    """In one piece, or every later selection of rows would first join the pieces."""
    series: pd.Series[Any] = column.combine_chunks().to_pandas()
    del column
    pa.default_memory_pool().release_unused()
    return series


def _typed(column: pa.ChunkedArray, name: str, path: Path, schema: Schema) -> pa.ChunkedArray:
    if name in schema.text:
        return column
    try:
        if name in schema.integers:
            return column.cast(pa.int64())
        return pc.if_else(pc.equal(column, ""), None, column).cast(pa.float64())
    except pa.ArrowInvalid:
        if name in schema.required or name in schema.integers:
            raise InputError(
                f"{path.name}: column '{name}' holds something that is not a number; "
                f"give the unedited output of `mzbayes {schema.made_by}`."
            ) from None
        return column


def _lines(columns: list[pa.Array]) -> bytes:
    tab, newline, nothing = (pa.scalar(text, pa.large_string()) for text in ("\t", "\n", ""))
    rows = pc.binary_join_element_wise(*map(_cells, columns), tab)
    lines = pc.binary_join_element_wise(rows, nothing, newline)
    whole = pa.LargeListArray.from_arrays([0, len(lines)], lines)
    return bytes(pc.binary_join(whole, nothing)[0].as_buffer())


def _cells(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    if isinstance(column, pa.ChunkedArray):
        column = column.combine_chunks()
    if pa.types.is_boolean(column.type):
        column = column.cast(pa.int8())
    text = column.cast(pa.large_string()).fill_null("")
    if pa.types.is_floating(column.type) or pa.types.is_integer(column.type):
        return text
    # Galaxy's tools know no quoting, so it is kept for cells that would otherwise break the row.
    breaking = pc.match_substring_regex(text, '^"|[\t\r\n]')
    if not pc.any(breaking).as_py():
        return text
    quote, nothing = pa.scalar('"', pa.large_string()), pa.scalar("", pa.large_string())
    quoted = pc.binary_join_element_wise(quote, pc.replace_substring(text, '"', '""'), quote, nothing)
    return pc.if_else(breaking, quoted, text)
