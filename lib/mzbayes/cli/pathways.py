"""`mzbayes pathways`"""

from pathlib import Path

import click

from mzbayes.cli.base import (
    INPUT_FILE,
    database_option,
    file_option,
    intensities_option,
    log_option,
    out_dir_option,
    samples_option,
    stage,
)
from mzbayes.cli.job import Job
from mzbayes.settings.pathways import MeasurementSettings, PathwaySettings, TableSettings


@stage("pathways", settings=PathwaySettings, measurement=MeasurementSettings, reading=TableSettings)
@click.argument("tables", metavar="TABLE...", type=INPUT_FILE, nargs=-1, required=True)
@out_dir_option
@database_option
@samples_option
@intensities_option
@file_option("--features", "With rankings and --samples: the feature table that was annotated.")
@file_option("--identities", "Known identities, which pin masses to compounds.")
@log_option
def command(
    job: Job,
    out_dir: Path,
    settings: PathwaySettings,
    measurement: MeasurementSettings,
    reading: TableSettings,
) -> None:
    """Infer which pathways are active, and which compounds are present.

    Each TABLE holds neutral masses, features or rankings. With a sample sheet, activity is also given per
    group. Writes pathways.tsv, compound_presence.tsv, mass_candidates.tsv, pathways.png, pathways.pdf and
    run.json.
    """
    from mzbayes.pathways.from_files import pathways_from_files
    from mzbayes.results.pathway_plot import write_pathway_details

    files = {name: job.options[name] for name in ("samples", "intensities", "features", "identities")}
    results = pathways_from_files(
        job.options["tables"], job.database(), (settings, measurement, reading), job.log, **files
    )
    with job.writing(run_json=True) as outputs:
        write_pathway_details(results, outputs, out_dir)
