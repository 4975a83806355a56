"""Record what a release offers and writes, for tests/released to hold later code to.

    RELEASE/.venv/bin/python scripts/release/record.py RELEASE tests/released/COMMIT

RELEASE is an installed checkout of that commit. Everything is made from its own test data.
"""

import gzip
import json
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import surface

from mzbayes.cli import main

GIVEN = "--database library.sqlite"
EVIDENCE = "--identities given/confirmed.tsv --retention {model}/times.tsv --spectral-scores {model}/ms2.tsv"
SHARED = (
    "features given/table.tsv --polarity positive --samples given/samples.tsv --output features.tsv",
    "database given/compounds.tsv --output reference.sqlite",
    "learn given/standards.tsv --database reference.sqlite --features features.tsv --ppm 5 "
    "--source standards --output library.sqlite",
)
BY_MODEL = (
    f"match features.tsv {GIVEN} --ppm 5 --model {{model}} --output {{model}}/candidates.tsv "
    "--log {model}/match.json",
    f"retention {{model}}/candidates.tsv {GIVEN} --output {{model}}/times.tsv",
    f"spectra {{model}}/candidates.tsv {GIVEN} --spectra given/spectra.mgf --library given/library.msp "
    "--output {model}/ms2.tsv",
    f"priors {{model}}/candidates.tsv {GIVEN} --features features.tsv {EVIDENCE} "
    "--output {model}/priors.tsv",
    f"connect {{model}}/candidates.tsv {GIVEN} --features features.tsv --output {{model}}/links.tsv",
    "sample {model}/priors.tsv --links {model}/links.tsv --chains 2 --output {model}/posterior.tsv",
    "rank {model}/posterior.tsv --logs {model}/match.json --out-dir {model}",
)
RESULTS = (
    f"pathways joint/rankings.tsv {GIVEN} --out-dir results",
    "correlate features.tsv --rankings joint/rankings.tsv --samples given/samples.tsv --out-dir results",
    f"network joint/rankings.tsv {GIVEN} --pathways results/pathways.tsv --statistics results/statistics.tsv "
    "--correlations results/correlations.tsv --out-dir results",
    "evaluate joint/rankings.tsv --identities given/identities.tsv --out-dir results",
)
COMMANDS = (
    *SHARED,
    *(line.format(model=model) for model in ("joint", "ipa", "probmetab") for line in BY_MODEL),
    *RESULTS,
)
KEPT = (".tsv", ".sqlite", ".json", ".cyjs")


def record(release: Path, folder: Path) -> None:
    names = {name: surface.arguments(name) for name in sorted(set(surface.python_names(release)))}
    offered = {"commands": sorted(surface.commands()), "galaxy": sorted(surface.galaxy(release))}
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        Path("given").symlink_to(release / "test-data")
        for command in COMMANDS:
            main(command.split(), standalone_mode=False)
        Path("given").unlink()
        shutil.rmtree(folder, ignore_errors=True)
        for path in (path for path in Path().rglob("*") if path.suffix in KEPT):
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / f"{path}.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
    text = json.dumps({"runs": COMMANDS, **offered, "python": names}, indent=0)
    (folder / "surface.json").write_text(text + "\n")


if __name__ == "__main__":
    record(*(Path(word).resolve() for word in sys.argv[1:]))
