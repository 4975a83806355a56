"""The `features` stage: a program's export becomes the feature table."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from mzbayes.arrays import Floats
from mzbayes.errors import InputError
from mzbayes.features import selection
from mzbayes.features.combining import combine_features
from mzbayes.features.companion import read_companion
from mzbayes.features.formats import own, recognise
from mzbayes.features.intensities import Samples, read_intensities
from mzbayes.features.layout import Layout
from mzbayes.features.masses import are_neutral, read_masses
from mzbayes.features.polarity import OPPOSITE, read_polarity
from mzbayes.features.table import assemble, summarise
from mzbayes.features.times import read_times
from mzbayes.features.wording import counted, listed
from mzbayes.files.grid import distinct
from mzbayes.files.user_tables import is_missing
from mzbayes.runlog import RunLog
from mzbayes.settings.features import FeatureSettings


def read_features(
    path: Path,
    settings: FeatureSettings,
    *,
    intensities: Path | None = None,
    samples: Path | None = None,
    log: RunLog | None = None,
) -> pd.DataFrame:
    """The table in `schemas.FEATURES`, followed by one column per sample. Its own output is read unchanged.

    `intensities` is a second table that holds them, such as W4M's dataMatrix. `samples` is a sample sheet.
    """
    log = log or RunLog()
    path, intensities, samples = Path(path), intensities and Path(intensities), samples and Path(samples)
    remarks = RunLog()
    layout = recognise(path, settings, remarks)
    title, is_own = layout.title, layout.title == own.TITLE
    layout, source, rows = _arranged(layout, path, intensities, settings, remarks)
    fixed, rt_unit = _fixed_columns(layout, path, settings, remarks)
    scale = settings.intensity_scale or ("linear" if is_own and not intensities else None)
    found = read_intensities(source, intensities or path, rows, samples, scale, remarks)
    kept = own.derived_columns(layout, path) if is_own and not intensities else {}
    del layout, source
    pa.default_memory_pool().release_unused()
    if not kept or (samples and found.names):
        kept = {"group": kept.get("group", 0), **summarise(found.intensities, found.blanks)}
    features = assemble(fixed.assign(**kept), found.names, found.intensities)
    if not features["group"].any():
        # Imported here, since numba is slow to load and a table of our own needs none.
        from mzbayes.features.grouping import group_features

        features["group"] = group_features(features, found.with_role("sample", "qc"), settings, remarks)
    _report(path, title, features, found, rt_unit, log)
    log.include(remarks)
    log.used("features", settings)
    for role, file in (("table", path), ("intensities", intensities), ("samples", samples)):
        if file:
            log.read_from(role, file)
    return features


def read_polarities(
    table: Path,
    settings: FeatureSettings,
    *,
    intensities: Path | None = None,
    samples: Path | None = None,
    second_table: Path | None = None,
    second_intensities: Path | None = None,
    second_samples: Path | None = None,
    log: RunLog | None = None,
) -> pd.DataFrame:
    """As `read_features`, with a second table of the other polarity combined in if there is one."""
    log = log or RunLog()
    if second_table is None and (second_intensities or second_samples):
        raise InputError(
            "--second-intensities and --second-samples belong to a second table; give --second-table."
        )
    first = read_features(table, settings, intensities=intensities, samples=samples, log=log)
    if second_table is None:
        return first
    polarities = set(first["polarity"]) & set(OPPOSITE)
    other = replace(settings, polarity=OPPOSITE[polarities.pop()] if len(polarities) == 1 else None)
    own_log = RunLog()
    second = read_features(
        second_table, other, intensities=second_intensities, samples=second_samples or samples, log=own_log
    )
    if own_log.inputs["table"]["sha256"] == log.inputs["table"]["sha256"]:
        raise InputError(
            f"{second_table.name} is the same as the first table; give the other polarity's table."
        )
    log.include(
        replace(
            own_log,
            settings={},
            inputs={f"second_{role}": entry for role, entry in own_log.inputs.items()},
            estimates={"second_features": own_log.estimates["features"]},
        )
    )
    return combine_features([first, second], log)


def _arranged(
    layout: Layout, path: Path, intensities: Path | None, settings: FeatureSettings, log: RunLog
) -> tuple[Layout, Layout, np.ndarray]:
    """The features' layout under the options, the layout that holds their intensities, and its rows for them."""
    layout = selection.with_named_columns(layout, settings, path)
    if layout.mz is not None:
        layout = _without_remarks(layout, layout.mz, path, log)
    source, rows = layout, np.arange(len(layout.table))
    if intensities and layout.mz is not None:
        if layout.id is None:
            raise InputError(
                f"{path.name} has no column of identifiers by which to join {intensities.name}; "
                "name one with --id-column."
            )
        source, rows = read_companion(intensities, layout.table[layout.id].tolist(), log)
    elif layout.expects_companion and not settings.sample_columns:
        log.warn(f"{path.name} holds no intensities; give the table that does with --intensities.")
    source = selection.with_chosen_samples(source, settings, intensities or path)
    if settings.ignore_columns:
        names = dict.fromkeys([*layout.table.columns, *source.table.columns])
        both = pd.DataFrame(columns=list(names))
        ignored = selection.select_columns(both, settings.ignore_columns, "ignore_columns", path)
        layout, source = (selection.without_columns(each, ignored) for each in (layout, source))
    return layout, source, rows


def _without_remarks(layout: Layout, mz: str, path: Path, log: RunLog) -> Layout:
    """A footnote stands alone in its row, below the last feature."""
    table = layout.table
    with_mass = np.flatnonzero(table[mz].str.contains("^[0-9]"))
    if not len(with_mass) and is_missing(table[mz]).all():
        raise InputError(f"{path.name} has no features: no row has a value under '{mz}'; check the export.")
    below = table.iloc[with_mass[-1] + 1 :] if len(with_mass) else table.iloc[:0]
    remarks = below.index[(below != "").sum(axis=1) == 1]
    if remarks.empty:
        return layout
    log.warn(f"In {path.name}, text below the last feature was left out: row {listed(remarks)}.")
    return replace(layout, table=table.drop(remarks))


def _fixed_columns(
    layout: Layout, path: Path, settings: FeatureSettings, log: RunLog
) -> tuple[pd.DataFrame, str | None]:
    table = layout.table
    if layout.mz is None:
        raise InputError(
            f"{path.name} has no column of m/z values among {listed(table.columns)}; name it with --mz-column. "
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
        name = f"row{given.index[row]}" if np.isnan(masses[row]) else f"M{masses[row]:.4f}"
        ids[row] = name + ("" if np.isnan(times[row]) else f"T{times[row]:.0f}")
    if len(unnamed):
        log.note(
            f"{path.name} has no identifier for {counted(len(unnamed), 'feature')}; names such as "
            f"{ids[unnamed[0]]} were made from mass and seconds. To use a column, give --id-column."
        )
    repeated = given[given.duplicated() & (given != "")].unique()
    if len(repeated):
        log.warn(
            f"{path.name} repeats {counted(len(repeated), 'identifier')}: {listed(repeated)}. Repeats got a suffix "
            "such as _2, and the column original_id has them as they were."
        )
    return distinct(ids)


def _report(
    path: Path, title: str, features: pd.DataFrame, samples: Samples, rt_unit: str | None, log: RunLog
) -> None:
    polarities = sorted(features["polarity"].unique())
    modes = " and ".join("neutral masses" if name == "neutral" else f"{name} mode" for name in polarities)
    blanks, controls = samples.with_role("blank"), samples.with_role("qc")
    amount = (
        f"{counted(len(samples.names), 'sample')} ({listed(samples.names, 3)})"
        if samples.names
        else "no intensities"
    )
    log.note(f"Read {path.name} as {title}: {counted(len(features), 'feature')}, {modes}, {amount}.")
    roles = [
        f"{counted(len(names), noun)} ({listed(names, 3)})"
        for noun, names in (("blank", blanks), ("QC", controls))
        if names
    ]
    if roles:
        log.note(f"Among the samples: {' and '.join(roles)}. A sample sheet (--samples) can say otherwise.")
    log.estimates["features"] = {
        "format": title,
        "features": len(features),
        "samples": len(samples.names),
        "blanks": blanks,
        "qcs": controls,
        "polarities": polarities,
        "rt_unit": rt_unit,
        "intensity_scale": samples.scale,
        "groups": features["group"].nunique(),
    }
