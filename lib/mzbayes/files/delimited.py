"""Delimited text, whatever its separator, encoding and line ends."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from mzbayes.errors import InputError
from mzbayes.files import limits
from mzbayes.files.grid import TEXT, Grid
from mzbayes.files.opening import LEGACY_FALLBACK, detect_encoding

SEPARATORS = ("\t", ";", ",", "|", " ")
SAMPLE_BYTES = 1 << 21
SAMPLE_LINES = 300
# Room for a whole spectrum in one cell.
MAX_CELL_CHARACTERS = 1 << 24

_SEPARATOR_HINT = re.compile(rb'"?sep=([\t;,| ])"?[\t;,]*\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"\n]*"')


def read_delimited(path: Path, data: bytes) -> Grid:
    data, remarks = _as_utf8(path, data)
    limits.check_shape(path, data.count(b"\n"), 1)
    hint = _SEPARATOR_HINT.match(data)
    if hint:
        data = data[hint.end() - 1 :]
    lines = data[:SAMPLE_BYTES].decode(errors="ignore").split("\n")[:SAMPLE_LINES]
    separator = hint[1].decode() if hint else _find_separator(lines)
    grid = _read_rectangle(path, data, separator) or _read_ragged(path, data, separator)
    return replace(grid, separator=separator, ends_mid_line=not data.endswith(b"\n"), remarks=remarks)


def _as_utf8(path: Path, data: bytes) -> tuple[bytes, tuple[str, ...]]:
    remarks: tuple[str, ...] = ()
    if not data.isascii() or b"\x00" in data[:100]:
        encoding = detect_encoding(data[:2000])
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            text = data.decode(encoding, LEGACY_FALLBACK)
            remarks = (
                f"{path.name} is not Unicode, and was read as Windows-1252; "
                "if accented letters look wrong, save it as UTF-8.",
            )
        data = text.encode().replace(codecs.BOM_UTF8, b"")
    data = data.rstrip(b"\x00\x1a")
    if b"\x00" in data:
        raise InputError(f"{path.name} is not a text table, xlsx or Parquet file; export it as CSV or TSV.")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data, remarks


def _find_separator(lines: list[str]) -> str:
    """The first separator that most lines hold, and hold equally often if any is."""
    filled = [line for line in lines if line.strip()]
    plain = [line for line in filled if not line.startswith("#")] or filled
    bare = [_QUOTED.sub("q", line) for line in plain]
    scores = {}
    for separator in SEPARATORS:
        counts = [len(line.split()) - 1 if separator == " " else line.count(separator) for line in bare]
        holding = [count for count in counts if count]
        # The header holds the separator too, which the commas of a column of decimals or names do not.
        if holding and len(holding) >= len(counts) / 2 and not _is_one_column(bare, counts, separator):
            usual, times = Counter(holding).most_common(1)[0]
            scores[separator] = times / len(counts)
            if separator == "\t" or (scores[separator] >= 0.9 and counts[0] in (usual, usual - 1)):
                return separator
    for separator in ("|", " "):
        if len(scores) > 1 or scores.get(separator, 1) < 0.5:
            scores.pop(separator, None)
    return max(scores, key=lambda separator: scores[separator], default="\t")


def _is_one_column(lines: list[str], counts: list[int], separator: str) -> bool:
    if counts[0] or separator == "\t":
        return False
    if separator == ",":
        return all(re.fullmatch(r"\s*\d+(,\d+)?\s*", line) for line in lines[1:])
    return separator == " " and max(counts) < 2


def _read_rectangle(path: Path, data: bytes, separator: str) -> Grid | None:
    """The fast path, for files whose rows are one line each and equally long."""
    if separator == " " or (b' "' in data[:SAMPLE_BYTES] and f'{separator} "'.encode() in data):
        return None
    try:
        first = next(_rows(data, separator), [])
    except csv.Error:
        return None
    lines = data.count(b"\n") + (not data.endswith(b"\n"))
    limits.check_shape(path, lines, len(first))
    names = [str(number) for number in range(len(first))]
    if not names:
        return None
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(column_names=names, block_size=1 << 24, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, TEXT)),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != lines or data[data.rfind(b"\n", 0, -1) + 1 :].count(b'"') % 2:
        return None
    return Grid.of_columns(path, table.columns, np.full(lines, len(names)))


def _read_ragged(path: Path, data: bytes, separator: str) -> Grid:
    with suppress(csv.Error):
        return Grid.of_rows(path, _unswallowed(_rows(data, separator), separator))
    # Some programs never quote, and a name may begin with a quotation mark.
    return Grid.of_rows(path, _line_by_line(data, separator))


def _rows(data: bytes, separator: str) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_CHARACTERS))
    lines = (line.decode() for line in io.BytesIO(data))
    if separator == " ":
        lines = (line.strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)


def _unswallowed(rows: Iterator[list[str]], separator: str) -> Iterator[list[str]]:
    """Two stray quotation marks would make one cell of the rows between them."""
    width = 2
    for row in rows:
        width = max(width, len(row))
        if "\n" in "".join(row) and any("\n" in c and c.count(separator) >= width - 1 for c in row):
            raise csv.Error
        yield row


def _line_by_line(data: bytes, separator: str) -> Iterator[list[str]]:
    for line in io.BytesIO(data):
        try:
            yield next(_rows(line, separator), [])
        except csv.Error:
            yield [_unwrapped(cell.strip()) for cell in line.decode().split(separator)]


def _unwrapped(cell: str) -> str:
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
