"""`mzbayes pathways` as a function: from tables of any of its kinds to the results."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mzbayes.database import Database
from mzbayes.errors import InputError
from mzbayes.features import read_sample_sheet, sample_columns
from mzbayes.pathways.groups import features_by_group
from mzbayes.pathways.inputs import are_rankings, read_measurements, read_rankings
from mzbayes.pathways.named import ranking_polarities
from mzbayes.pathways.stage import PathwayResults, pathways_from_features, pathways_from_rankings
from mzbayes.runlog import RunLog
from mzbayes.settings.pathways import MeasurementSettings, PathwaySettings, TableSettings
from mzbayes.tables.identities import read_identities


def pathways_from_files(
    tables: Sequence[Path],
    database: Database,
    options: tuple[PathwaySettings, MeasurementSettings, TableSettings],
    log: RunLog,
    samples: Path | None = None,
    intensities: Path | None = None,
    features: Path | None = None,
    identities: Path | None = None,
) -> PathwayResults:
    settings, measurement, reading = options
    rankings = read_rankings(tables, log) if are_rankings(tables) else None
    _check_companions(rankings is not None, samples, features, identities)
    if rankings is not None:
        tables = (features,) if features else ()
        stated = set(ranking_polarities(rankings)) - {"neutral"}
        reading = replace(reading, polarity=reading.polarity or (tuple(stated) if len(stated) == 1 else ()))
    groups = None
    if tables:
        table = read_measurements(tables, reading, intensities, samples, log)
    if samples:
        sheet = read_sample_sheet(samples, sample_columns(table), log)
        groups = features_by_group(table, sheet, measurement.detection_limit, log)
    if rankings is None:
        log.read_from("identities", identities)
        known = read_identities(identities) if identities else None
        return pathways_from_features(table, database, settings, measurement, known, groups, log)
    if features and not rankings["feature_id"].isin(table["id"]).all():
        raise InputError(
            f"{features.name} lacks features of the rankings; give the table that was annotated."
        )
    return pathways_from_rankings(rankings, database, settings, log, measurement=measurement, groups=groups)


def _check_companions(
    ranked: bool, samples: Path | None, features: Path | None, identities: Path | None
) -> None:
    if ranked and identities:
        raise InputError(
            "--identities pins masses, but the table holds rankings; give them to `mzbayes annotate`."
        )
    if ranked and samples and not features:
        raise InputError(
            "Rankings hold no intensities; for activity per group, give the feature table with --features."
        )
    if features and not (ranked and samples):
        raise InputError(
            "--features goes with rankings and --samples; otherwise give the feature table as TABLE."
        )
