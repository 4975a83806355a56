"""The IWC XCMS workflow's real output must give the same rankings in Galaxy as on the command line."""

import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import click
from bioblend.galaxy import GalaxyInstance
from layout import ROOT, WORKFLOWS
from server import MZBAYES_VENV, Server

W4M = ROOT.parent / "shared" / "feature-tables" / "w4m"
VARIABLES = W4M / "iwc_camera_min.variableMetadata.tsv"
MATRIX = W4M / "iwc_camera_min.dataMatrix.tsv"
WORKFLOW = WORKFLOWS / "annotate-lc-ms-features" / "annotate-lc-ms-features.ga"
POLARITY, PPM, ORGANISM = "negative", 5, "human"
WAIT_SECONDS = 1200


def compare_with_command_line(server: Server) -> None:
    if not W4M.is_dir():
        click.echo("skipped the real study: it needs ../shared, which is not part of the project")
        return
    in_galaxy = _rankings_in_galaxy(server.client())
    with tempfile.TemporaryDirectory() as folder:
        command: list[str | Path] = [MZBAYES_VENV / "bin" / "mzbayes", "annotate", VARIABLES]
        command += ["--intensities", MATRIX, "--rt-unit=minutes", "--out-dir", folder]
        command += [f"--polarity={POLARITY}", f"--ppm={PPM}", f"--organism={ORGANISM}"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        if in_galaxy != Path(folder, "rankings.tsv").read_bytes():
            raise click.ClickException("The workflow and `mzbayes annotate` rank the real study differently.")
    features = {row.split(b"\t")[0] for row in in_galaxy.splitlines()[1:]}
    click.echo(f"success the real study: {len(features)} features, the same bytes as `mzbayes annotate`")


def _rankings_in_galaxy(client: GalaxyInstance) -> bytes:
    history = client.histories.create_history("Urine, negative mode")["id"]

    def upload(path: Path) -> dict[str, str]:
        dataset = client.tools.upload_file(str(path), history)["outputs"][0]["id"]
        client.datasets.wait_for_dataset(dataset, maxwait=WAIT_SECONDS, interval=1)
        return {"src": "hda", "id": dataset}

    inputs: dict[str, Any] = {"Variable metadata": upload(VARIABLES), "Data matrix": upload(MATRIX)}
    inputs |= {"Polarity": POLARITY, "Mass accuracy (ppm)": PPM, "Organism": ORGANISM}
    workflow = client.workflows.import_workflow_from_local_path(str(WORKFLOW))["id"]
    run = client.workflows.invoke_workflow(workflow, inputs=inputs, history_id=history, inputs_by="name")
    deadline = time.monotonic() + WAIT_SECONDS
    while run["state"] not in ("scheduled", "completed"):
        if run["state"] in ("failed", "cancelled") or time.monotonic() > deadline:
            raise click.ClickException(f"The real study was not scheduled: {run['messages']}")
        time.sleep(1)
        run = client.invocations.show_invocation(run["id"])
    # Galaxy pauses what follows a failed job, so each dataset is awaited in the order it was made.
    for dataset in client.histories.show_history(history, contents=True):
        client.datasets.wait_for_dataset(dataset["id"], maxwait=WAIT_SECONDS, interval=1)
    return bytes(client.datasets.download_dataset(run["outputs"]["Rankings"]["id"]))
