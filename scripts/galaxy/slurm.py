"""A single-node Slurm for the test of the cluster configuration."""

import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from layout import CONFIG
from processes import service, wait_until

START_SECONDS = 60


@contextmanager
def slurm() -> Iterator[Path]:
    """Run the cluster until the block ends. Gives the file in which it lists the jobs that it finished."""
    _set_up_loopback()
    with tempfile.TemporaryDirectory(prefix="mzbayes-slurm-") as name, ExitStack() as running:
        state = Path(name)
        state.chmod(0o755)  # munge refuses a socket that its clients could not reach.
        host = socket.gethostname().partition(".")[0]
        (state / "slurm.conf").write_text((CONFIG / "slurm.conf").read_text().format(state=state, host=host))
        os.environ["SLURM_CONF"] = str(state / "slurm.conf")

        subprocess.run(["mungekey", "--create", f"--keyfile={state}/munge.key"], check=True)
        files = {"key-file": "key", "socket": "socket", "pid-file": "pid", "seed-file": "seed"}
        munged = ["munged", "--foreground", *(f"--{flag}={state}/munge.{end}" for flag, end in files.items())]
        munge = running.enter_context(service(munged, state / "munged.log"))
        wait_until((state / "munge.socket").exists, munge, state / "munged.log", START_SECONDS)

        running.enter_context(service(["slurmctld", "-D"], state / "slurmctld.log"))
        node = running.enter_context(service(["slurmd", "-D"], state / "slurmd.log"))
        wait_until(_node_is_idle, node, state / "slurmd.log", START_SECONDS)
        yield state / "finished_jobs"


def _set_up_loopback() -> None:
    """Slurm listens on every address, so it runs only where there is no network but loopback."""
    if subprocess.check_output(["ip", "-oneline", "address", "show"]):
        sys.exit("Slurm is started only in a new network namespace; use `make test-slurm`.")
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    # getaddrinfo finds no IPv4 address at all while 127.0.0.1 is the only one.
    subprocess.run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)


def _node_is_idle() -> bool:
    answer = subprocess.run(["sinfo", "--noheader", "--format=%T"], capture_output=True, text=True)
    return answer.stdout.strip() == "idle"
