"""`mzbayes features`."""

from collections.abc import Callable
from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, log_option, output_option, samples_option, stage
from mzbayes.files.outputs import Outputs
from mzbayes.runlog import RunLog
from mzbayes.settings.features import FeatureSettings


def table_options(function: Callable[..., None]) -> Callable[..., None]:
    """The files that go with a feature table, named as `features.read_polarities` names them."""
    options = (
        click.option(
            "--intensities",
            type=INPUT_FILE,
            help="Intensities in a table of their own, such as W4M's dataMatrix.",
        ),
        samples_option,
        click.option(
            "--second-table", type=INPUT_FILE, help="The same study's feature table in the other polarity."
        ),
        click.option("--second-intensities", type=INPUT_FILE, help="The second table's intensities."),
        click.option(
            "--second-samples",
            type=INPUT_FILE,
            help="The second table's sample sheet. Default: that of the first.",
        ),
    )
    for option in reversed(options):
        function = option(function)
    return function


@stage("features", settings=FeatureSettings)
@click.argument("table", type=INPUT_FILE)
@output_option
@table_options
@log_option
def command(
    table: Path,
    output: Path,
    log_path: Path | None,
    settings: FeatureSettings,
    log: RunLog,
    **files: Path | None,
) -> None:
    """Read a program's export into the feature table, grouped by co-elution."""
    from mzbayes.features import read_polarities
    from mzbayes.files.stage_tables import write_stage_table

    with Outputs(protect=[table, *files.values()]) as outputs:
        destination = outputs.path(output)
        write_stage_table(read_polarities(table, settings, **files, log=log), destination)
        outputs.add_log(log, log_path)
