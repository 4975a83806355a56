"""Which columns of a table are samples, where its format does not say."""

import warnings
from collections.abc import Collection
from pathlib import Path

import numpy as np

from mzbayes.arrays import Floats
from mzbayes.features import headers
from mzbayes.features.layout import Layout
from mzbayes.features.sample_names import role_of
from mzbayes.features.selection import ROLES
from mzbayes.files.grid import name_key
from mzbayes.files.numerals import cell_error, try_numbers
from mzbayes.runlog import RunLog
from mzbayes.texts import some_of

# Fewer rows than this say too little about what a column's values are.
MIN_ROWS_TO_JUDGE = 10
JUDGED_ROWS = 2000
SMALLEST_LONE_INTENSITY = 100.0


def read_samples(layout: Layout, path: Path, in_sheet: Collection[str], log: RunLog) -> dict[str, Floats]:
    """The intensities of each sample's column. Columns that a sample sheet lists are samples for certain."""
    taken = {getattr(layout, role) for role in ROLES}
    if layout.samples is not None:
        columns = [column for column in layout.samples if column not in taken]
        return {column: _intensities(layout, column, path, certain=True)[0] for column in columns}
    numeric: dict[str, Floats] = {}
    left_out = []
    for column in layout.table.columns:
        certain = column in in_sheet
        if (
            column in taken
            or column in layout.descriptive
            or (headers.is_descriptive(column) and not certain)
        ):
            continue
        if headers.is_statistic(column) and not certain:
            left_out.append(column)
            continue
        values, is_numeric = _intensities(layout, column, path, certain)
        if is_numeric:
            numeric[column] = values
    doubtful = {
        *_empty_at_the_edges(numeric),
        *_ambiguous(numeric),
        *_unlike_intensities(numeric, layout, path),
    }
    doubtful |= _summaries({name: numeric[name] for name in numeric if name not in doubtful})
    doubtful -= set(in_sheet)
    left_out += [name for name in numeric if name in doubtful and not np.isnan(numeric[name]).all()]
    if left_out:
        log.note(
            f"In {path.name}, these columns look like counts or statistics and were not taken as samples: "
            f"{some_of(left_out)}. To choose the samples yourself, give --sample-columns."
        )
    return {name: values for name, values in numeric.items() if name not in doubtful}


def _intensities(layout: Layout, column: str, path: Path, certain: bool) -> tuple[Floats, bool]:
    """The values, and whether the column is one of numbers. A stray word among numbers is refused."""
    values, unreadable = try_numbers(layout.table, column, path)
    if not certain and unreadable.any() and unreadable.sum() > np.isfinite(values).sum():
        return values, False
    # The logarithm of zero.
    values[values == -np.inf] = 0
    unreadable |= np.abs(values) > 1e100
    if unreadable.any():
        problem = "is not an intensity; correct it, or leave the column out with --ignore-columns"
        raise cell_error(layout.table, column, path, unreadable, problem)
    return values, True


def _empty_at_the_edges(numeric: dict[str, Floats]) -> list[str]:
    """An empty column among the samples is a sample. Outside them it is more likely an unused remark."""
    names = list(numeric)
    filled = [number for number, name in enumerate(names) if not np.isnan(numeric[name]).all()]
    outside = names[: filled[0]] + names[filled[-1] + 1 :] if filled else names
    return [name for name in outside if not filled or not (role_of(name) or any(map(str.isdigit, name)))]


def _ambiguous(numeric: dict[str, Floats]) -> list[str]:
    """Columns such as `z` or `p` whose values are far smaller than those of the others."""
    peaks = {name: np.nanmax(values, initial=0) for name, values in numeric.items()}
    short = [name for name in numeric if name_key(name) in headers.AMBIGUOUS_KEYS]
    others = [peak for name, peak in peaks.items() if name not in short]
    return [
        name for name in short if peaks[name] < (np.median(others) / 5 if others else SMALLEST_LONE_INTENSITY)
    ]


def _unlike_intensities(numeric: dict[str, Floats], layout: Layout, path: Path) -> list[str]:
    """Row numbers, copies of the m/z or time, and counts or statistics beside far larger intensities."""
    if len(layout.table) < MIN_ROWS_TO_JUDGE or not numeric:
        return []
    step = -(-len(layout.table) // JUDGED_ROWS)
    rows = layout.table.iloc[::step]
    measures = [try_numbers(rows, column, path)[0] for column in (layout.mz, layout.rt) if column]
    peaks = {name: np.nanmax(np.abs(values), initial=0) for name, values in numeric.items()}
    usual_peak = float(np.quantile(list(peaks.values()), 0.75, method="higher"))
    signed = {name for name, values in numeric.items() if (values < 0).mean() > 0.1}
    unlike = []
    for name, values in numeric.items():
        if role_of(name) or headers.RAW_FILE.search(name):
            continue
        is_small = 0 < peaks[name] <= 1 < usual_peak / 5 or 0 < peaks[name] < min(usual_peak / 300, 1000)
        is_copy = any(np.isclose(values[::step], other, rtol=0.01).mean() > 0.9 for other in measures)
        is_row_number = values[0] in (0, 1) and (np.diff(values) == 1).all()
        is_statistic = name in signed and len(signed) <= len(numeric) / 4
        if is_small or is_copy or is_row_number or is_statistic:
            unlike.append(name)
    return unlike


def _summaries(numeric: dict[str, Floats]) -> set[str]:
    """Means and overall intensities, which stand in for samples only where there are none."""
    overall = [name for name in numeric if name_key(name) in headers.OVERALL_INTENSITY_KEYS]
    overall.sort(key=lambda name: headers.OVERALL_INTENSITY_KEYS.index(name_key(name)))
    averages = [name for name in numeric if headers.is_average(name) and name not in overall]
    others = {name: values for name, values in numeric.items() if name not in (*overall, *averages)}
    if not others:
        return {*overall[1:], *averages} if overall else set()
    is_sample = "intensity" in overall and not _is_derived(numeric["intensity"], others)
    return {*overall, *averages} - ({"intensity"} if is_sample else set())


def _is_derived(values: Floats, samples: dict[str, Floats]) -> bool:
    """Whether the values summarise the samples, with or without the blanks."""
    for names in (list(samples), [name for name in samples if role_of(name) != "blank"]):
        if len(names) > 1:
            head = np.array([samples[name][:JUDGED_ROWS] for name in names])
            with warnings.catch_warnings(action="ignore"):
                summaries = [summary(head, 0) for summary in (np.nanmean, np.nanmedian, np.nanmax, np.nansum)]
            if any(np.isclose(values[:JUDGED_ROWS], each, rtol=0.002).mean() > 0.8 for each in summaries):
                return True
    return False
