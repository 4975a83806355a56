"""The tables that `pathways` takes, told apart by their content."""

import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import pandas as pd

from mzbayes.errors import InputError
from mzbayes.features import combine_features, read_features
from mzbayes.features.headers import UNCLEAR_MASS_NAMES
from mzbayes.files.grid import name_key
from mzbayes.files.opening import open_binary
from mzbayes.files.stage_tables import read_stage_table
from mzbayes.runlog import RunLog
from mzbayes.settings.features import FeatureSettings
from mzbayes.settings.pathways import TableSettings
from mzbayes.tables.schemas import RANKINGS

_HEADER_BYTES = 4096


def are_rankings(paths: Sequence[Path]) -> bool:
    ranked = [path for path in paths if {"featureid", "compoundid", "probability"} <= _header(path)]
    if 0 < len(ranked) < len(paths):
        raise InputError(
            f"{ranked[0].name} holds rankings, but not every table does; give rankings alone, or masses and "
            "features alone. The feature table that goes with rankings belongs under --features."
        )
    return bool(ranked)


def read_rankings(paths: Sequence[Path], log: RunLog) -> pd.DataFrame:
    """As one table. An id that several tables use gets its table's number as a suffix."""
    tables = [read_stage_table(path, RANKINGS) for path in paths]
    for number, (path, table) in enumerate(zip(paths, tables, strict=True), 1):
        if table.empty or not table["probability"].between(0, 1 + 1e-6).all():
            raise InputError(
                f"{path.name} has no rows, or a probability outside 0 to 1; give rankings.tsv unedited."
            )
        log.read_from(_numbered("rankings", number), path)
    ids = pd.concat([table["feature_id"].drop_duplicates() for table in tables])
    shared = ids[ids.duplicated()].unique()
    if len(shared):
        log.warn(f"The rankings share {len(shared):,} feature ids, now given suffixes, as in {shared[0]}_1.")
        for number, table in enumerate(tables, 1):
            table.loc[table["feature_id"].isin(shared), "feature_id"] += f"_{number}"
    return pd.concat(tables, join="inner", ignore_index=True)


def read_measurements(
    paths: Sequence[Path],
    settings: TableSettings,
    intensities: Path | None,
    samples: Path | None,
    log: RunLog,
) -> pd.DataFrame:
    """Feature tables and lists of neutral masses, as one feature table."""
    if len(settings.polarity) not in (0, 1, len(paths)):
        raise InputError(
            f"--polarity is given {len(settings.polarity)} times for {len(paths)} table(s); give it once, or "
            "once per table in the tables' order."
        )
    if intensities and len(paths) > 1:
        raise InputError(
            "--intensities goes with one table; run `mzbayes features` on each and give its outputs."
        )
    tables = []
    for number, path in enumerate(paths, 1):
        polarity = settings.polarity[min(number, len(settings.polarity)) - 1] if settings.polarity else None
        options: dict[str, Any] = asdict(settings) | {"polarity": polarity}
        reading = FeatureSettings(**options)
        if not polarity and not settings.masses and _is_mass_list(path):
            reading = replace(reading, masses="neutral")
        own = RunLog()
        tables.append(read_features(path, reading, intensities=intensities, samples=samples, log=own))
        log.include(
            replace(
                own,
                notes=[note for note in own.notes if "--rt-column" not in note],
                inputs={_numbered(role, number): entry for role, entry in own.inputs.items()},
                estimates={_numbered(name, number): entry for name, entry in own.estimates.items()},
            )
        )
    return combine_features(tables, log)


def _numbered(name: str, number: int) -> str:
    return name if number == 1 else f"{name}_{number}"


def _is_mass_list(path: Path) -> bool:
    """Masses with at most an id and a name beside them. Given no polarity, they can only be neutral."""
    header = _header(path)
    return len(header) <= 3 and bool(header & {name_key(name) for name in UNCLEAR_MASS_NAMES})


def _header(path: Path) -> set[str]:
    with open_binary(path) as stream:
        start = stream.read(_HEADER_BYTES).decode("utf-8-sig", "replace")
    return {name_key(cell) for cell in re.split("[\t,;]", re.split("[\r\n]", start)[0])}
