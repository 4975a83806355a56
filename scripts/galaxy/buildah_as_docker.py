#!/usr/bin/env python3
"""Stand in for `docker run` on a machine without an engine, with `buildah run` in a chroot.

This tries an image's contents and Galaxy's mounts. It sets no limit on CPUs or the network, and never pulls.
"""

import argparse
import os
import subprocess
import sys

from layout import IMAGE_STORAGE_CONF


def run(words: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="docker run")
    parser.add_argument("-e", "--env", action="append", default=[])
    parser.add_argument("-v", "--volume", action="append", default=[])
    parser.add_argument("-w", "--workingdir")
    parser.add_argument("--user")
    parser.add_argument("--rm", action="store_true")
    parser.add_argument("--name", "--cpus", "--net", dest="unused")
    parser.add_argument("image")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    job = parser.parse_args(words)

    # A job does not inherit the environment in which the images were built.
    os.environ["CONTAINERS_STORAGE_CONF"] = str(IMAGE_STORAGE_CONF)
    options = [f"--env={variable}" for variable in job.env]
    options += [f"--volume={volume}" for volume in dict.fromkeys(job.volume)]
    options += [f"--{name}={getattr(job, name)}" for name in ("workingdir", "user") if getattr(job, name)]
    container = subprocess.check_output(["buildah", "from", "--pull-never", job.image], text=True).strip()
    try:
        return subprocess.call(["buildah", "run", "--isolation=chroot", *options, container, *job.command])
    finally:
        subprocess.run(["buildah", "rm", container], stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    # Galaxy also calls inspect before a job and kill after it, which need no answer here.
    sys.exit(run(sys.argv[2:]) if sys.argv[1] == "run" else 0)
