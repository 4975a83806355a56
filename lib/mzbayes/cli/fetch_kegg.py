"""`mzbayes fetch-kegg`, the only command that downloads anything."""

from pathlib import Path

import click

from mzbayes.cli.base import (
    OUTPUT_FOLDER,
    log_option,
    output_option,
    stage,
)
from mzbayes.cli.job import Job
from mzbayes.settings.database import KeggSettings


@stage("fetch-kegg", settings=KeggSettings)
@output_option
@click.option(
    "--cache-dir",
    type=OUTPUT_FOLDER,
    help="Where replies are kept, so that a second run resumes. Default: kegg-cache beside the output.",
)
@log_option
def command(job: Job, output: Path, cache_dir: Path | None, settings: KeggSettings) -> None:
    """Download an organism's compounds, reactions and pathways from KEGG into a reference file.

    For those whose KEGG licence allows it. The result is under KEGG's terms too.
    """
    from mzbayes.database import write_database
    from mzbayes.database.kegg.fetch import fetch_kegg

    with job.writing() as outputs:
        destination = outputs.path(output)
        write_database(fetch_kegg(settings, cache_dir or output.parent / "kegg-cache", job.log), destination)
