"""How each stage's time and memory grow from 10,000 to 100,000 simulated features with 100 samples.

    python benchmarks/scale.py [--features SMALL LARGE] [--iterations N]

Times are processor times. Both tables span the same run, so the larger is ten times as crowded.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

SAMPLES = 100
STUDY = "--polarity positive --ppm 5"
LINKED = "--features features.out"
STAGES = {
    "features": "features features.tsv --polarity positive --samples samples.tsv --output features.out",
    "match, first pass": "match features.out --ppm 5 --output candidates",
    "priors, first pass": f"priors candidates {LINKED} --output priors",
    "connect, first pass": f"connect candidates {LINKED} --output links",
    "sample, first pass": "sample priors --links links --chains 1 --iterations 200 --output posterior",
    "rank, first pass": "rank posterior --out-dir draft",
    "match": "match features.out --ppm 5 --first-pass draft/rankings.tsv --output candidates",
    "retention": "retention candidates --rankings draft/rankings.tsv --output times",
    "priors": f"priors candidates {LINKED} --retention times --output priors",
    "connect": f"connect candidates {LINKED} --output links",
    "sample": "sample priors --links links --iterations {iterations} --output posterior",
    "rank": "rank posterior --out-dir .",
    "pathways": "pathways rankings.tsv --out-dir pathways",
    "correlate": "correlate features.out --rankings rankings.tsv --samples samples.tsv --out-dir .",
    "network": "network rankings.tsv --pathways pathways/pathways.tsv --out-dir .",
    "report": "report rankings.tsv --annotations annotations.tsv --network network.cyjs --out-dir .",
    "evaluate": "evaluate rankings.tsv --identities truth.tsv --out-dir evaluation",
    "annotate": f"annotate features.tsv {STUDY} --iterations {{iterations}} --out-dir whole",
}


def measure(command: str, folder: Path) -> dict[str, float]:
    words = [sys.executable, "-m", "mzbayes", *command.split()]
    with (folder / "messages").open("w+") as messages:
        process = subprocess.Popen(words, cwd=folder, stdout=messages, stderr=messages)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"mzbayes {command} failed:\n{(folder / 'messages').read_text()}")
    return {"s": usage.ru_utime + usage.ru_stime, "GB": usage.ru_maxrss * 1024 / 1e9}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--features", type=int, nargs=2, default=(10_000, 100_000))
    parser.add_argument("--iterations", type=int, default=100, help="sweeps per chain; time is linear in it")
    parser.add_argument("--keep", type=Path, help="leave the files in this folder")
    arguments = parser.parse_args()
    results = {}
    with tempfile.TemporaryDirectory() as scratch:
        for size in arguments.features:
            folder = (arguments.keep or Path(scratch)) / str(size)
            folder.mkdir(parents=True, exist_ok=True)
            simulate = f"simulate {STUDY} --feature-count {size} --sample-count {SAMPLES} --out-dir ."
            stages = {"simulate": simulate, **STAGES}
            results[size] = pd.DataFrame(
                {
                    name: measure(line.format(iterations=arguments.iterations), folder)
                    for name, line in stages.items()
                }
            ).T
    small, large = results.values()
    table = pd.concat({**results, "growth": (large / small)[["s"]]}, axis=1)
    print(table.round(2).to_string())


if __name__ == "__main__":
    main()
