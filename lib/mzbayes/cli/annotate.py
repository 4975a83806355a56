"""`mzbayes annotate`."""

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from mzbayes.cli.base import INPUT_FILE, database_option, out_dir_option, stage
from mzbayes.cli.chain import MZTAB, VARIABLE_METADATA, identities_option
from mzbayes.cli.features import table_options
from mzbayes.cli.retention import descriptors_option, predicted_times_option, standards_option
from mzbayes.cli.spectra import library_option, spectra_option
from mzbayes.errors import InputError
from mzbayes.files.outputs import Outputs
from mzbayes.runlog import RunLog
from mzbayes.settings.annotate import OutputSettings, PassSettings
from mzbayes.settings.connect import ConnectSettings
from mzbayes.settings.correlate import CorrelateSettings
from mzbayes.settings.features import FeatureSettings
from mzbayes.settings.match import MatchSettings
from mzbayes.settings.network import NetworkSettings
from mzbayes.settings.pathways import PathwaySettings
from mzbayes.settings.priors import PriorSettings
from mzbayes.settings.rank import RankSettings
from mzbayes.settings.report import ReportSettings
from mzbayes.settings.retention import RetentionSettings
from mzbayes.settings.sample import SampleSettings
from mzbayes.settings.spectra import SpectraSettings

if TYPE_CHECKING:
    import pandas as pd

    from mzbayes.database import Database
    from mzbayes.pipeline import Evidence

TABLE_FILES = ("intensities", "samples", "second_table", "second_intensities", "second_samples")
RETENTION_FILES = ("standards", "descriptors", "predicted_times")


@stage(
    "annotate",
    reading=FeatureSettings,
    match=MatchSettings,
    priors=PriorSettings,
    wanted=OutputSettings,
    retention=RetentionSettings,
    spectra_settings=SpectraSettings,
    connect=ConnectSettings,
    sample=SampleSettings,
    passes=PassSettings,
    rank=RankSettings,
    pathways=PathwaySettings,
    correlate=CorrelateSettings,
    network=NetworkSettings,
    report=ReportSettings,
)
@click.argument("table", type=INPUT_FILE)
@out_dir_option
@table_options
@database_option
@identities_option
@standards_option
@descriptors_option
@predicted_times_option
@spectra_option(required=False)
@library_option(required=False)
def command(out_dir: Path, wanted: OutputSettings, log: RunLog, **given: Any) -> None:
    """Say which compound each feature of TABLE is, and how probably: every stage in one run.

    Needs only --polarity, --ppm and --out-dir. Start reading at report.html or annotations.tsv.
    """
    from mzbayes.database import load_database
    from mzbayes.features import read_polarities
    from mzbayes.pipeline import Plan, annotate
    from mzbayes.results.rank import write_rankings

    log.used("outputs", wanted)
    files = {name: given[name] for name in TABLE_FILES}
    features = read_polarities(given["table"], given["reading"], **files, log=log)
    evidence, database = _read_evidence(given, log), load_database(given["database"], log)
    stages = given | {"spectra": given["spectra_settings"]}
    plan = Plan(**{entry.name: stages[entry.name] for entry in fields(Plan)})
    rankings, annotations = annotate(features, database, plan, evidence, log)
    inputs = [value for value in (*given.values(), *given["libraries"]) if isinstance(value, Path)]
    with Outputs(protect=inputs) as outputs:
        write_rankings(rankings, annotations, outputs, out_dir)
        if wanted.outputs == "all":
            _write_the_rest(rankings, annotations, features, database, given, outputs, out_dir, log)
        outputs.add_log(log, out_dir / "run.json")
    first = "report.html" if wanted.outputs == "all" else "annotations.tsv"
    log.note(f"Results are in {out_dir}; start with {first}.")


def _read_evidence(given: dict[str, Any], log: RunLog) -> "Evidence":
    from mzbayes.files.identities import read_identities
    from mzbayes.pipeline import Evidence
    from mzbayes.priors.retention import read_retention_inputs
    from mzbayes.priors.spectra import read_libraries, read_spectra

    if bool(given["spectra"]) != bool(given["libraries"]):
        raise InputError("Measured spectra are scored against a library; give both --spectra and --library.")
    for role in ("database", "identities", "spectra", *RETENTION_FILES):
        if given[role]:
            log.read_from(role, given[role])
    for number, library in enumerate(given["libraries"], start=1):
        log.read_from(f"library_{number}", library)
    return Evidence(
        identities=read_identities(given["identities"]) if given["identities"] else None,
        retention=read_retention_inputs(**{name: given[name] for name in RETENTION_FILES}),
        spectra=read_spectra(given["spectra"]) if given["spectra"] else None,
        library=read_libraries(given["libraries"]),
    )


def _write_the_rest(
    rankings: "pd.DataFrame",
    annotations: "pd.DataFrame",
    features: "pd.DataFrame",
    database: "Database",
    given: dict[str, Any],
    outputs: Outputs,
    folder: Path,
    log: RunLog,
) -> None:
    from mzbayes.pipeline_results import ResultsPlan, write_results
    from mzbayes.results.exports import variable_metadata, write_mztab, write_variable_metadata

    sheet = _sample_sheet(features, given["samples"], given["second_samples"], log)
    write_mztab(outputs.path(folder / MZTAB), rankings, annotations, features, sheet, log)
    if given["intensities"] and not given["second_table"]:
        extended = variable_metadata(given["table"], annotations, features, log)
        write_variable_metadata(extended, outputs.path(folder / VARIABLE_METADATA))
    plan = ResultsPlan(**{entry.name: given[entry.name] for entry in fields(ResultsPlan)})
    write_results(rankings, annotations, features, sheet, database, plan, outputs, folder, log)


def _sample_sheet(
    features: "pd.DataFrame", first: Path | None, second: Path | None, log: RunLog
) -> "pd.DataFrame | None":
    """The second table's own sheet describes the samples that only it has."""
    import pandas as pd

    from mzbayes.features import read_sample_sheet, sample_columns

    names = sample_columns(features)
    if not (first and second):
        return read_sample_sheet(first or second, names, log) if first or second else None
    in_first = features.loc[features["polarity"] == features["polarity"].iloc[0], names].notna().any()
    parts = ((first, in_first.index[in_first]), (second, in_first.index[~in_first]))
    sheets = [read_sample_sheet(path, list(own), log) for path, own in parts if len(own)]
    return pd.concat(sheets, ignore_index=True).fillna("") if sheets else None
