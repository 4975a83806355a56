"""`mzbayes network`."""

from pathlib import Path

import click

from mzbayes.cli.base import INPUT_FILE, database_option, log_option, out_dir_option, stage
from mzbayes.files.outputs import Outputs
from mzbayes.runlog import RunLog
from mzbayes.settings.network import NetworkSettings

pathways_option = click.option("--pathways", type=INPUT_FILE, help="pathways.tsv from `mzbayes pathways`.")
statistics_option = click.option(
    "--statistics", type=INPUT_FILE, help="statistics.tsv from `mzbayes correlate`."
)


@stage("network", settings=NetworkSettings)
@click.argument("rankings", type=INPUT_FILE)
@database_option
@pathways_option
@click.option("--correlations", type=INPUT_FILE, help="correlations.tsv from `mzbayes correlate`.")
@statistics_option
@out_dir_option
@click.option(
    "--send-to-cytoscape", is_flag=True, help="Also open the network in a Cytoscape running on this machine."
)
@click.option(
    "--cytoscape-port",
    type=click.IntRange(1, 65535),
    default=1234,
    show_default=True,
    help="The port on which Cytoscape's CyREST listens.",
)
@log_option
def command(
    rankings: Path,
    database: Path | None,
    pathways: Path | None,
    correlations: Path | None,
    statistics: Path | None,
    out_dir: Path,
    send_to_cytoscape: bool,
    cytoscape_port: int,
    log_path: Path | None,
    settings: NetworkSettings,
    log: RunLog,
) -> None:
    """Join features by reactions, ion forms and correlations, in files for Cytoscape.

    RANKINGS is rankings.tsv. Give the database that it was annotated with.
    """
    from mzbayes.database import load_database
    from mzbayes.files.stage_tables import read_stage_table
    from mzbayes.pathways.schemas import PATHWAYS
    from mzbayes.results.network import build_network, write_network
    from mzbayes.results.network.cyrest import send_network
    from mzbayes.results.tables import CORRELATIONS, STATISTICS, read_optional
    from mzbayes.schemas import RANKINGS

    log.read_from("rankings", rankings)
    network = build_network(
        read_stage_table(rankings, RANKINGS),
        load_database(database, log),
        settings,
        pathways=read_optional(pathways, PATHWAYS),
        correlations=read_optional(correlations, CORRELATIONS),
        statistics=read_optional(statistics, STATISTICS),
        log=log,
    )
    with Outputs(protect=[rankings, database, pathways, correlations, statistics]) as outputs:
        write_network(network, outputs, out_dir)
        outputs.add_log(log, log_path)
    if send_to_cytoscape:
        send_network(network, cytoscape_port)
        log.note("The network is open in Cytoscape.")
