"""The columns that describe each feature: identifier, mass, time, polarity and labels."""

from pathlib import Path

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.errors import InputError
from mzbayes.features.layout import Layout
from mzbayes.features.masses import are_neutral, read_masses
from mzbayes.features.polarity import read_polarity
from mzbayes.features.times import read_times
from mzbayes.files.grid import distinct
from mzbayes.files.user_tables import is_missing
from mzbayes.runlog import RunLog
from mzbayes.settings.features import FeatureSettings
from mzbayes.texts import counted, some_of


def read_fixed_columns(
    layout: Layout, path: Path, settings: FeatureSettings, log: RunLog
) -> tuple[pd.DataFrame, str | None]:
    table = layout.table
    if layout.mz is None:
        raise InputError(
            f"{path.name} has no m/z column among {some_of(table.columns)}; name it with --mz-column. "
            "If this is a W4M dataMatrix, give it with --intensities, and the variableMetadata as the table."
        )
    for note in layout.notes:
        log.note(f"{path.name} {note}")
    for warning in layout.warnings:
        log.warn(f"{path.name} {warning}")
    masses = read_masses(layout, layout.mz, path, log)
    times, rt_unit = read_times(layout, path, settings.rt_unit, log)
    fixed = pd.DataFrame({"mz": masses, "rt": times}, index=table.index)
    neutral = are_neutral(layout, masses, settings, path, log)
    fixed["polarity"] = "neutral" if neutral else read_polarity(layout, settings.polarity, path, log)
    fixed["original_id"] = "" if layout.id is None else table[layout.id]
    fixed["id"] = _identifiers(fixed["original_id"], masses, times, path, log)
    for role in ("group", "adduct", "isotope"):
        column = getattr(layout, role)
        fixed[f"source_{role}"] = "" if column is None else table[column].mask(is_missing(table[column]), "")
    return fixed, rt_unit


def _identifiers(
    given: "pd.Series[str]", masses: Floats, times: Floats, path: Path, log: RunLog
) -> list[str]:
    ids = given.tolist()
    unnamed = np.flatnonzero(given == "")
    for row in unnamed:
        name = f"row{given.index[int(row)]}" if np.isnan(masses[row]) else f"M{masses[row]:.4f}"
        ids[row] = name + ("" if np.isnan(times[row]) else f"T{times[row]:.0f}")
    if len(unnamed):
        log.note(
            f"{path.name} has no identifier for {counted(len(unnamed), 'feature')}; names such as "
            f"{ids[unnamed[0]]} were made from mass and seconds. To use a column, give --id-column."
        )
    repeated = given[given.duplicated() & (given != "")].unique()
    if len(repeated):
        log.warn(
            f"{path.name} repeats {counted(len(repeated), 'identifier')}: {some_of(repeated)}. "
            "Repeats got a suffix such as _2, and the column original_id has them as they were."
        )
    return distinct(ids)
