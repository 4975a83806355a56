"""Test the suite in a real Galaxy, which is started for the purpose and stopped afterwards."""

import json
import shutil
import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import click
from images import build_images, image_names
from layout import WORK, tool_files, workflow_files
from real_study import compare_with_command_line
from server import GALAXY_BIN, Server, galaxy
from slurm import slurm

# planemo runs one test at a time, and most of a test is spent waiting.
PLANEMO_PROCESSES = 3
PLANEMO_SECONDS = 3600
PLANEMO_OPTIONS = [
    "--engine=external_galaxy",
    "--no_shed_install",
    "--summary=minimal",
    "--polling_backoff=1",
    "--test_timeout=900",
]


def planemo_test(server: Server, paths: Sequence[Path], name: str) -> None:
    """One planemo call. Its reports stay with the server's logs, under `name`."""
    report, log = server.state / f"{name}.json", server.state / f"{name}.log"
    command: list[str | Path] = [GALAXY_BIN / "planemo", "test", *PLANEMO_OPTIONS]
    command += [f"--galaxy_url={server.url}", f"--galaxy_admin_key={server.admin_key}"]
    command += [f"--galaxy_user_key={server.user_key}", f"--test_output_json={report}"]
    command += [f"--test_output={server.state / name}.html", *paths]
    report.unlink(missing_ok=True)
    with log.open("wb") as stream:
        failed = subprocess.run(
            command, cwd=server.state, stdout=stream, stderr=stream, timeout=PLANEMO_SECONDS
        ).returncode
    tests = json.loads(report.read_text())["tests"] if report.exists() else []
    for test in tests:
        outcome = test["data"]
        click.echo(f"{outcome['status']:8}{test['id']}")
        if outcome["status"] != "success":
            stderr = (outcome.get("job") or {}).get("tool_stderr")
            problems = [outcome.get("execution_problem"), *outcome.get("output_problems", ()), stderr]
            click.echo("\n".join(f"    {str(problem)[:1500]}" for problem in problems if problem))
    if failed or not tests:
        raise click.ClickException(f"planemo failed; see {log}.")


def run_together(checks: Sequence[Callable[[], None]]) -> None:
    with ThreadPoolExecutor(PLANEMO_PROCESSES) as pool:
        for outcome in [pool.submit(check) for check in checks]:
            outcome.result()


def new_state(check: str) -> Path:
    state = WORK / "galaxy" / f"test-{check}"
    shutil.rmtree(state, ignore_errors=True)
    return state


def suite_checks(server: Server, names: Sequence[str]) -> list[Callable[[], None]]:
    """The tests of the tools and workflows named, or of all, shared out among planemo's processes."""
    everything = {path.stem.removeprefix("mzbayes_"): path for path in (*workflow_files(), *tool_files())}
    if unknown := set(names) - set(everything):
        raise click.ClickException(f"{min(unknown)} is none of {', '.join(everything)}.")
    paths = [path for name, path in everything.items() if name in names or not names]
    shares = [paths[first::PLANEMO_PROCESSES] for first in range(min(PLANEMO_PROCESSES, len(paths)))]
    return [partial(planemo_test, server, share, f"planemo-{n}") for n, share in enumerate(shares, 1)]


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@click.argument("names", nargs=-1)
def local(names: tuple[str, ...]) -> None:
    """Every tool and workflow, or those in NAMES (as in `match annotate-many-studies`)."""
    with galaxy(new_state("galaxy")) as server:
        real_study = [] if names else [partial(compare_with_command_line, server)]
        run_together([*suite_checks(server, names), *real_study])


@main.command()
def containers() -> None:
    """Build the images, try each, and run the main workflow with its jobs inside them."""
    docker = build_images()
    for stage, image in image_names().items():
        command = f'test "$(id -u)" != 0 && mzbayes-{stage} --version'
        subprocess.run([docker, "run", "--rm", image, "sh", "-c", command], check=True)
    # As a job finds it: a new HOME, and an install that cannot be written to.
    warm = ["-e", "HOME=/nonexistent", image_names()["annotate"], "python", "-m", "mzbayes.warmup", "--check"]
    subprocess.run([docker, "run", "--rm", *warm], check=True)
    with galaxy(new_state("containers"), jobs="containers", docker=docker) as server:
        run_together(suite_checks(server, ["annotate-lc-ms-features"]))


@main.command("slurm")
def on_slurm() -> None:
    """Run the many-studies workflow on a one-node Slurm."""
    with slurm() as finished_jobs, galaxy(new_state("slurm"), jobs="slurm") as server:
        run_together(suite_checks(server, ["annotate-many-studies"]))
        jobs = [job for job in server.client().jobs.get_jobs() if job["tool_id"].startswith("mzbayes_")]
        completed = finished_jobs.read_text().count("JobState=COMPLETED")
    click.echo(f"Galaxy ran {len(jobs)} mzbayes jobs, and Slurm completed {completed}.")
    if completed != len(jobs):
        raise click.ClickException("Some jobs did not go through Slurm.")


if __name__ == "__main__":
    main()
