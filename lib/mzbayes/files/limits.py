"""Limits on what is read, set well above real use. docs/inputs.md states them."""

from pathlib import Path

from mzbayes.errors import InputError

MEGABYTE = 1 << 20
GIGABYTE = 1 << 30

# Databases are streamed; tables are held in memory.
MAX_STREAM_BYTES = 64 * GIGABYTE
MAX_TABLE_BYTES = 2 * GIGABYTE
# Real files unpack to at most some tens of times their size. Small ones are not held to the ratio.
MAX_UNPACKING_RATIO = 250
ALWAYS_UNPACKED_BYTES = 128 * MEGABYTE
MAX_ROWS = 5_000_000
MAX_COLUMNS = 100_000
MAX_CELLS = 250_000_000
# Features of one polarity within --ppm of one m/z. A background ion through a long run makes some hundreds.
MAX_ALIKE = 2_000
MAX_XML_DEPTH = 200


def check_file_size(path: Path, limit: int) -> None:
    if path.stat().st_size > limit:
        raise InputError(f"{path.name} is larger than the limit of {_size(limit)}; split or filter it.")


def unpacking_limit(path: Path, limit: int) -> int:
    return min(limit, max(ALWAYS_UNPACKED_BYTES, path.stat().st_size * MAX_UNPACKING_RATIO))


def check_unpacked_size(path: Path, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{path.name} unpacks to more than {_size(limit)}, the limit for a file of its size; "
            "if it is the right file, unpack it yourself or split it."
        )


def check_shape(path: Path, rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(f"{path.name} has more than the limit of {limit:,} {what}; split or filter it.")


def _size(count: int) -> str:
    return f"{count / GIGABYTE:.3g} GB" if count >= GIGABYTE else f"{count / MEGABYTE:.0f} MB"
