"""Serve Galaxy with the tools and workflows until Ctrl-C. Histories are kept for the next time."""

import json
import signal
from contextlib import suppress

import click
from layout import WORK, workflow_files
from server import USER, Server, galaxy


def load_workflows(server: Server) -> None:
    """Import each workflow, or bring the one of the same name up to date."""
    workflows = server.client().workflows
    known = {workflow["name"]: workflow["id"] for workflow in workflows.get_workflows()}
    # Galaxy lists the newest first.
    for path in reversed(workflow_files()):
        workflow = json.loads(path.read_text(encoding="utf-8"))
        if workflow["name"] in known:
            workflows.update_workflow(known[workflow["name"]], workflow=workflow)
        else:
            workflows.import_workflow_dict(workflow)


@click.command(help=__doc__)
@click.option("--port", default=8080, show_default=True)
def main(port: int) -> None:
    click.echo("Starting Galaxy, which takes about a minute.")
    with suppress(KeyboardInterrupt), galaxy(WORK / "galaxy" / "trial", port=port) as server:
        load_workflows(server)
        click.echo(f"Open {server.url}/login/start and log in as {USER} with the password {server.password}")
        click.echo("Ctrl-C stops the server.")
        signal.pause()


if __name__ == "__main__":
    main()
