"""Today's code beside a release, on a real study: the whole command with every output, and its floor.

    python benchmarks/release.py [--commit 493e1b4] [--study FOLDER]

Both are installed afresh, over this environment's libraries. It needs Linux and two cores. A shared
machine's speed drifts, so each time of the release is set against today's runs beside or around it.
"""

import argparse
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

ROOT = Path(__file__).resolve().parents[1]
PACKAGED = ("lib", "setup.cfg", "pyproject.toml", "README.md", "LICENSE")
COMMAND = "from mzbayes.cli import main; main()"
# The annotation is taken from the run before. Pathways, statistics, network and report are made as usual.
FLOOR = f"""
import pathlib, sys
from mzbayes.files.stage_tables import read_stage_table as read
from mzbayes.pipeline import from_files
from mzbayes.tables.schemas import ANNOTATIONS, RANKINGS
out = pathlib.Path(sys.argv[sys.argv.index("--out-dir") + 1])
ranked = read(out / "rankings.tsv", RANKINGS), read(out / "annotations.tsv", ANNOTATIONS)
from_files.annotate = lambda *_: ranked
{COMMAND}
"""


@dataclass(frozen=True)
class Installed:
    folder: Path

    @classmethod
    def of(cls, commit: str | None, folder: Path) -> "Installed":
        source = folder / "source"
        source.mkdir(parents=True)
        if commit:
            archive = subprocess.check_output(["git", "archive", commit, *PACKAGED], cwd=ROOT)
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(source, filter="data")
        else:
            shutil.copytree(ROOT / "lib", source / "lib", ignore=shutil.ignore_patterns("__pycache__"))
            for name in PACKAGED[1:]:
                shutil.copy(ROOT / name, source)
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", folder / "site"]
        subprocess.run([*pip, source], check=True, capture_output=True)
        return cls(folder)

    def seconds(self, options: list[str], cores: list[int], program: str = COMMAND) -> float:
        words = [
            "taskset",
            "--cpu-list",
            ",".join(map(str, cores)),
            sys.executable,
            "-c",
            program,
            "annotate",
        ]
        words += [*options, "--threads", str(len(cores)), "--out-dir", str(self.folder / "out")]
        own = {"PYTHONPATH": str(self.folder / "site"), "XDG_CACHE_HOME": str(self.folder / "cache")}
        began = time.perf_counter()
        subprocess.run(words, check=True, capture_output=True, env=os.environ | own)
        return time.perf_counter() - began

    @property
    def rankings_megabytes(self) -> float:
        return (self.folder / "out" / "rankings.tsv").stat().st_size / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--commit", default="493e1b4")
    parser.add_argument(
        "--study", type=Path, default=ROOT.parent / "shared/studies/sets/arabidopsis_cyp79_pos"
    )
    arguments = parser.parse_args()
    if not (arguments.study / "about.json").is_file():
        parser.error(f"{arguments.study} has no about.json; give a study's folder with --study")
    about, cores = (
        json.loads((arguments.study / "about.json").read_text()),
        sorted(os.sched_getaffinity(0))[:2],
    )
    given = ["--polarity", about["polarity"], "--ppm", str(about["suggested_ppm"])]
    study = [f"{arguments.study}/features.tsv", "--samples", f"{arguments.study}/samples.tsv", *given]
    study += ["--organism", about["organism"]]
    small = [f"{ROOT}/test-data/table.tsv", "--samples", f"{ROOT}/test-data/samples.tsv"]
    small += ["--polarity", "positive", "--ppm", "5"]

    def show(name: str, before: float, now: float) -> None:
        print(f"{name:<44}{before:>10.1f}{now:>10.1f}{before / now:>10.1f}", flush=True)

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(1) as beside:
        old, new = (
            Installed.of(arguments.commit, Path(scratch, "old")),
            Installed.of(None, Path(scratch, "new")),
        )
        print(f"{'':<44}{arguments.commit:>10}{'today':>10}{'ratio':>10}")
        release = beside.submit(old.seconds, small, cores[:1])
        today = new.seconds(small, cores[1:])
        show("First run, on a small table (s)", release.result(), today)

        release, runs = beside.submit(old.seconds, study, cores[:1]), [new.seconds(study, cores[1:])]
        while not release.done():
            runs.append(new.seconds(study, cores[1:]))
        show("The study on one core (s)", release.result(), mean(runs))

        runs = [new.seconds(study, cores) for _ in range(2)]
        before = old.seconds(study, cores)
        runs += [new.seconds(study, cores) for _ in range(2)]
        show("The study on two cores (s)", before, mean(runs))
        print("  today's runs:", *(f"{seconds:.1f}" for seconds in runs))
        show("rankings.tsv (MB)", old.rankings_megabytes, new.rankings_megabytes)
        show("The floor on two cores, beside the release (s)", before, new.seconds(study, cores, FLOOR))


if __name__ == "__main__":
    main()
