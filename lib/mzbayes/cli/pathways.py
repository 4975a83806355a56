"""`mzbayes pathways`"""

from dataclasses import replace
from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, database_option, log_option, out_dir_option, samples_option, stage
from mzbayes.errors import InputError
from mzbayes.runlog import RunLog
from mzbayes.settings.pathways import MeasurementSettings, PathwaySettings, TableSettings


@stage("pathways", settings=PathwaySettings, measurement=MeasurementSettings, reading=TableSettings)
@click.argument("tables", metavar="TABLE...", type=INPUT_FILE, nargs=-1, required=True)
@out_dir_option
@database_option
@samples_option
@click.option(
    "--intensities", type=INPUT_FILE, help="Intensities in a table of their own, such as W4M's dataMatrix."
)
@click.option(
    "--features", type=INPUT_FILE, help="With rankings and --samples: the feature table that was annotated."
)
@click.option("--identities", type=INPUT_FILE, help="Known identities, which pin masses to compounds.")
@log_option
def command(
    tables: tuple[Path, ...],
    out_dir: Path,
    database: Path | None,
    samples: Path | None,
    intensities: Path | None,
    features: Path | None,
    identities: Path | None,
    log_path: Path | None,
    settings: PathwaySettings,
    measurement: MeasurementSettings,
    reading: TableSettings,
    log: RunLog,
) -> None:
    """Infer which pathways are active, and which compounds are present.

    Each TABLE holds neutral masses, features or rankings. With a sample sheet, activity is also given per
    group. Writes pathways.tsv, compound_presence.tsv, mass_candidates.tsv, pathways.png, pathways.pdf and
    run.json.
    """
    from mzbayes.database import load_database
    from mzbayes.features import read_sample_sheet, sample_columns
    from mzbayes.files.identities import read_identities
    from mzbayes.files.outputs import Outputs
    from mzbayes.files.stage_tables import write_stage_table
    from mzbayes.pathways import pathways_from_features, pathways_from_rankings, write_pathway_results
    from mzbayes.pathways.groups import features_by_group
    from mzbayes.pathways.inputs import are_rankings, read_measurements, read_rankings
    from mzbayes.pathways.named import ranking_polarities
    from mzbayes.results.figure_files import save_figure
    from mzbayes.results.pathway_plot import pathway_figure

    rankings = read_rankings(tables, log) if are_rankings(tables) else None
    _check_companions(rankings is not None, samples, features, identities)
    sources = tables
    if rankings is not None:
        sources = (features,) if features else ()
        stated = set(ranking_polarities(rankings)) - {"neutral"}
        reading = replace(reading, polarity=reading.polarity or (tuple(stated) if len(stated) == 1 else ()))
    groups = None
    if sources:
        table = read_measurements(sources, reading, intensities, samples, log)
    if samples:
        sheet = read_sample_sheet(samples, sample_columns(table), log)
        groups = features_by_group(table, sheet, measurement.detection_limit, log)
    reference = load_database(database, log)
    if rankings is None:
        known = read_identities(identities) if identities else None
        results = pathways_from_features(table, reference, settings, measurement, known, groups, log)
    else:
        if features and not rankings["feature_id"].isin(table["id"]).all():
            raise InputError(
                f"{features.name} lacks features of the rankings; give the table that was annotated."
            )
        results = pathways_from_rankings(
            rankings, reference, settings, log, measurement=measurement, groups=groups
        )
    if identities:
        log.read_from("identities", identities)

    with Outputs(protect=[*tables, database, samples, intensities, features, identities]) as outputs:
        write_pathway_results(results, outputs, out_dir)
        write_stage_table(results.candidates, outputs.path(out_dir / "mass_candidates.tsv"))
        save_figure(pathway_figure(results.pathways), outputs, out_dir / "pathways")
        outputs.add_log(log, out_dir / "run.json")
        outputs.add_log(log, log_path)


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
