"""MS-DIAL's alignment results, and its peak lists of single files."""

from dataclasses import replace

import numpy as np

from mzbayes.features.formats.plain import guess
from mzbayes.features.layout import Layout, columns_named, columns_up_to
from mzbayes.files.grid import Grid, distinct, name_key
from mzbayes.files.numerals import try_numbers
from mzbayes.files.user_tables import find_column

LAST_DESCRIPTIVE = (
    "Fill %",
    "S/N average",
    "Spectrum reference file name",
    "MS1 isotopic spectrum",
    "MS/MS spectrum",
)
CLASS_ROWS = ("class", "type", "filetype")
CLASS_STATISTICS = ("average", "stdev")


def read_alignment(grid: Grid) -> Layout | None:
    """Rows above the header describe the samples. Each class's mean and deviation may follow them."""
    header = grid.row_with("Alignment ID", "Average Mz")
    if header is None:
        return None
    table = grid.table(header)
    layout = replace(
        guess(table, "an MS-DIAL alignment"),
        adduct=find_column(table, "Adduct type", "Adduct ion name"),
        descriptive=columns_up_to(table, *LAST_DESCRIPTIVE),
    )
    above = grid.head[:header]
    label = next((keys.index("class") for keys in grid.head_keys[:header] if "class" in keys), None)
    if label is None:
        return layout
    columns = distinct(grid.head[header])
    positions = [
        position
        for position in range(label + 1, len(columns))
        if grid.head[header][position] and name_key(above[-1][position]) not in CLASS_STATISTICS
    ]
    class_rows = [row for row in above if name_key(row[label]) in CLASS_ROWS]
    layout = replace(
        layout,
        samples={columns[position]: columns[position] for position in positions},
        classes={columns[position]: tuple(row[position] for row in class_rows) for position in positions},
    )
    if positions and _repeats_a_measure(layout, columns[positions[0]], grid):
        warning = (
            "holds each sample's m/z or time, and no intensities; export peak areas or heights to use them."
        )
        return replace(layout, samples={}, warnings=(warning,))
    return layout


def read_peak_list(grid: Grid) -> Layout | None:
    if (table := grid.table_with(["Peak ID", "Precursor m/z", "RT (min)", "Height"])) is None:
        return None
    intensity = columns_named(table, "Area", "Height")[0]
    return replace(guess(table, "an MS-DIAL peak list"), samples={intensity: intensity})


def _repeats_a_measure(layout: Layout, sample: str, grid: Grid) -> bool:
    """The matrices of m/z and of times are exported in the same layout as those of intensities."""
    values = try_numbers(layout.table, sample, grid.path)[0]
    measures = (
        try_numbers(layout.table, column, grid.path)[0] for column in (layout.mz, layout.rt) if column
    )
    found = values > 0
    return bool(found.any()) and any((np.abs(values - other)[found] < 0.5).mean() > 0.9 for other in measures)
