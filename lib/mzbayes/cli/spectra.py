"""`mzbayes spectra`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from mzbayes.cli.base import INPUT_FILE, database_option, log_option, output_option, stage
from mzbayes.files.outputs import Outputs
from mzbayes.runlog import RunLog
from mzbayes.settings.spectra import SpectraSettings

F = TypeVar("F", bound=Callable[..., Any])


def spectra_option(required: bool) -> Callable[[F], F]:
    return click.option(
        "--spectra",
        type=INPUT_FILE,
        required=required,
        help="The MS2 spectra that you measured: MGF, MSP, or ipaPy2's table.",
    )


def library_option(required: bool) -> Callable[[F], F]:
    return click.option(
        "--library",
        "libraries",
        type=INPUT_FILE,
        required=required,
        multiple=True,
        help="A spectral library: MSP, MGF, MassBank records, or ipaPy2's table. Repeat it for several.",
    )


@stage("spectra", settings=SpectraSettings)
@click.argument("candidates", type=INPUT_FILE)
@spectra_option(required=True)
@library_option(required=True)
@database_option
@output_option
@log_option
def command(
    candidates: Path,
    spectra: Path,
    libraries: tuple[Path, ...],
    database: Path | None,
    output: Path,
    log_path: Path | None,
    settings: SpectraSettings,
    log: RunLog,
) -> None:
    """Score candidates by how well measured MS2 spectra agree with a library's.

    CANDIDATES is the output of `mzbayes match`. Give the result to `mzbayes priors`.
    """
    from mzbayes.database import load_database
    from mzbayes.files.stage_tables import read_stage_table, write_stage_table
    from mzbayes.priors.spectra import read_libraries, read_spectra, score_spectra
    from mzbayes.schemas import CANDIDATES

    log.read_from("spectra", spectra)
    for number, library in enumerate(libraries, start=1):
        log.read_from(f"library_{number}", library)
    table = read_stage_table(candidates, CANDIDATES)
    reference = load_database(database, log)
    scores = score_spectra(table, read_spectra(spectra), read_libraries(libraries), reference, settings, log)
    with Outputs(protect=[candidates, spectra, *libraries, database]) as outputs:
        write_stage_table(scores, outputs.path(output))
        outputs.add_log(log, log_path)
