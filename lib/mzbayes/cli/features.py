"""`mzbayes features`."""

from pathlib import Path

import click

from mzbayes.cli.base import (
    INPUT_FILE,
    file_option,
    intensities_option,
    log_option,
    output_option,
    samples_option,
    stage,
    together,
)
from mzbayes.cli.job import Job
from mzbayes.settings.features import FeatureSettings

table_options = together(
    intensities_option,
    samples_option,
    file_option("--second-table", "The same study's feature table in the other polarity."),
    file_option("--second-intensities", "The second table's intensities."),
    file_option("--second-samples", "The second table's sample sheet. Default: that of the first."),
)


@stage("features", settings=FeatureSettings)
@click.argument("table", type=INPUT_FILE)
@output_option
@table_options
@log_option
def command(job: Job, table: Path, settings: FeatureSettings) -> None:
    """Read a program's export into the feature table, grouped by co-elution."""
    from mzbayes.features import read_polarities
    from mzbayes.features.reading import COMPANION_FILES

    files = {name: job.options[name] for name in COMPANION_FILES}
    job.write(read_polarities(table, settings, **files, log=job.log))
