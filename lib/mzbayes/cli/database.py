"""`mzbayes database`."""

from pathlib import Path

import click

from mzbayes.cli.base import (
    INPUT_FILE,
    log_option,
    output_option,
    stage,
)
from mzbayes.cli.job import Job
from mzbayes.settings.database import DatabaseSettings


@stage("database", settings=DatabaseSettings)
@click.argument("files", nargs=-1, type=INPUT_FILE)
@output_option
@log_option
def command(job: Job, files: tuple[Path, ...], output: Path, settings: DatabaseSettings) -> None:
    """Build one reference file from compound, reaction and pathway files.

    FILES are recognised by content: plain tables, KEGG, KGML, BioCyc, SBML, HMDB XML, SDF, ChEBI OBO,
    Reactome, GMT, ModelSEED, PubChemLite, ipaPy2 and earlier reference files. Where they hold the same
    compound, the first file gives its id and name.
    """
    from mzbayes.database import write_database
    from mzbayes.database.build import build_database

    with job.writing() as outputs:
        destination = outputs.path(output)
        write_database(build_database(files, settings, job.log), destination)
