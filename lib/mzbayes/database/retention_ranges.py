"""The retention ranges of a plain compound table, in seconds."""

from pathlib import Path

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.errors import InputError
from mzbayes.files.user_tables import find_column, numbers
from mzbayes.runlog import RunLog

SINGLE_TIME_MARGIN = 30.0
LONGEST_RUN_IN_MINUTES = 40.0

_TIME_HEADERS = ("rt", "retention time", "rt range", "retention range")
_UNITS = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "min": 60.0, "minutes": 60.0}


def retention_ranges(table: pd.DataFrame, path: Path, log: RunLog) -> tuple[Floats, Floats]:
    """From `rt_min` and `rt_max`, or from one column with `120;160`, `120-160` or a single time."""
    first, last = find_column(table, "rt_min", "rt start"), find_column(table, "rt_max", "rt end")
    headers = {f"{name} {unit}": size for name in _TIME_HEADERS for unit, size in _UNITS.items()}
    unit = None
    if first and last:
        column, starts, ends = first, numbers(table, first, path), numbers(table, last, path)
    elif found := find_column(table, *_TIME_HEADERS, *headers):
        column = found
        unit = next((size for name, size in headers.items() if find_column(table[[column]], name)), None)
        starts, ends = range_ends(table, column, path)
    else:
        return np.full(len(table), np.nan), np.full(len(table), np.nan)

    wrong = (starts < 0) | (ends < starts) | (np.isnan(starts) & ~np.isnan(ends))
    if wrong.any():
        raise InputError(
            f"{path.name}, row {table.index[wrong][0]}, column '{column}': not a retention range; "
            "give a start and a later end in seconds, such as 120;160."
        )
    if unit is None:
        short = 0 < np.fmax.reduce(np.fmax(starts, ends)) <= LONGEST_RUN_IN_MINUTES and not (first and last)
        unit = 60.0 if short else 1.0
        if short:
            log.warn(
                f"{path.name}: no time in column '{column}' exceeds {LONGEST_RUN_IN_MINUTES:g}, so they were "
                "taken as minutes; call the column 'rt (s)' or 'rt (min)' to settle it."
            )
    single = ~np.isnan(starts) & np.isnan(ends)
    if single.any():
        log.note(f"{path.name}: a single retention time stands for ±{SINGLE_TIME_MARGIN:g} s around it.")
    margin = SINGLE_TIME_MARGIN * single
    return np.maximum(starts * unit - margin, 0), np.where(single, starts, ends) * unit + margin


def range_ends(table: pd.DataFrame, column: str, path: Path) -> list[Floats]:
    """The starts and the ends in a column of ranges. A single time has no end."""
    halves = table[column].str.extract(r"^(.*?)(?:(?:(?<=\d)\s*[-–]|\s*;)\s*(.*))?$").fillna("")
    return [numbers(halves[half].to_frame(column), column, path) for half in (0, 1)]
