"""Speed beside ipaPy2, as ratios measured in one run on the IPA paper's E. coli table.

python benchmarks/speed.py [--table FILE] [--database FILE]

ipaPy2 gets an environment of its own under .work/. It runs a few sweeps, from which its total is
extrapolated. Its times are CPU times, which flatters it on a busy machine; ours are by the clock.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from mzbayes.connectivity import connect_candidates
from mzbayes.database import load_database
from mzbayes.features import read_features
from mzbayes.matching import match_features
from mzbayes.models.shared.gibbs.link_graph import link_graph
from mzbayes.priors import compute_priors
from mzbayes.runlog import RunLog
from mzbayes.sampling import sample_posterior
from mzbayes.settings.connect import ConnectSettings
from mzbayes.settings.features import FeatureSettings
from mzbayes.settings.match import MatchSettings
from mzbayes.settings.priors import PriorSettings
from mzbayes.settings.sample import SampleSettings

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
PEER = ("ipaPy2==1.4.0", "pandas<3")
PPM = 5
SWEEPS = 3000
PEER_SWEEPS = 20
THREADED_SWEEPS = 20_000
REPEATS = 3


def peer_timings(table: Path, database: Path, scratch: Path) -> dict[str, float]:
    environment = ROOT / ".work" / "ipapy2"
    python = environment / "bin" / "python"
    if not python.exists():
        venv.create(environment, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "-q", "--disable-pip-version-check", *PEER], check=True)
    result, script = scratch / "peer.json", Path(__file__).with_name("ipapy2_run.py")
    words = [python, script, table, database, str(PPM), str(PEER_SWEEPS), result]
    run = subprocess.run(words, capture_output=True, text=True)
    if run.returncode:
        raise SystemExit(f"ipaPy2 failed:\n{run.stderr[-2000:]}")
    return json.loads(result.read_text())


def fastest(job: Callable[[], object]) -> float:
    """The best of a few runs, so that neither compiling nor a cold disk counts."""
    seconds = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        job()
        seconds.append(time.perf_counter() - began)
    return min(seconds)


def command_seconds(table: Path, database: Path, out: Path, *options: str) -> float:
    words = [sys.executable, "-m", "mzbayes", "annotate", table, "--polarity", "positive", "--ppm", str(PPM)]
    words += ["--database", database, "--out-dir", out, *options]
    return fastest(partial(subprocess.run, words, check=True, capture_output=True))


def sampler_timings(table: Path, database: Path) -> dict[str, float]:
    """The whole `sample` stage is timed, with its set-up, its estimates and its diagnostics."""
    features, reference = read_features(table, FeatureSettings(polarity="positive")), load_database(database)
    candidates = match_features(features, reference, MatchSettings(ppm=PPM, model="ipa"))
    priors = compute_priors(candidates, features, reference, PriorSettings())
    links = connect_candidates(candidates, features, reference, ConnectSettings())
    sample = partial(sample_posterior, priors, links)
    log = RunLog()
    seconds = fastest(partial(sample, SampleSettings(iterations=SWEEPS, chains=1, threads=1), log))
    one_thread = SampleSettings(iterations=THREADED_SWEEPS, chains=2, threads=1)
    two_threads = replace(one_thread, threads=2)
    graph = link_graph(priors, links)
    return {
        "sweep": seconds / SWEEPS,
        "candidates": len(candidates),
        "updated": int(np.diff(graph.starts)[graph.active].sum()),
        "ess_median": log.diagnostics["sample"]["ess_median"] / seconds,
        "ess_min": log.diagnostics["sample"]["ess_min"] / seconds,
        "threads": fastest(partial(sample, one_thread)) / fastest(partial(sample, two_threads)),
        "same": sample(one_thread).equals(sample(two_threads)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--table", type=Path, default=SHARED / "papers" / "ipa" / "ecoli_positive.csv")
    parser.add_argument("--database", type=Path, default=SHARED / "benchmark" / "kegg.tsv.gz")
    arguments = parser.parse_args()
    inputs = (arguments.table, arguments.database)
    for path in inputs:
        if not path.is_file():
            parser.error(f"{path} is missing; give the IPA paper's files with --table and --database")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        peer, own = peer_timings(*inputs, scratch), sampler_timings(*inputs)
        as_peer = f"--model ipa --iterations {SWEEPS} --chains 1 --threads 1 --outputs rankings".split()
        ipa = command_seconds(*inputs, scratch / "ipa", *as_peer)
        default = command_seconds(*inputs, scratch / "default")
        mixing = json.loads((scratch / "default" / "run.json").read_text())["diagnostics"]
    total = peer["rest"] + SWEEPS * peer["sweep"]
    print(
        f"ipaPy2: {peer['candidates']:,} candidates, {peer['sweep']:.2f} s a sweep, {peer['rest']:.0f} s "
        f"for the rest; {total:,.0f} s for {SWEEPS:,} sweeps, extrapolated from {PEER_SWEEPS}"
    )
    print(
        f"mzbayes --model ipa: {own['candidates']:,} candidates, {own['updated']:,} of them updated in each "
        f"sweep, {own['sweep'] / own['updated'] * 1e9:.1f} ns an update; effective samples a second: "
        f"median {own['ess_median']:,.0f}, least {own['ess_min']:,.0f}"
    )
    print(f"default annotate: {mixing['sample']}, {mixing['agreement']}")
    rows = (
        (f"a sweep ({own['sweep'] * 1e6:.0f} us)", peer["sweep"] / own["sweep"], 20_000),
        (f"--model ipa, whole command ({ipa:.2f} s)", total / ipa, 1000),
        (f"default annotate, every output ({default:.2f} s)", total / default, 1000),
        (f"two threads over one (same result: {own['same']})", own["threads"], 1.7),
    )
    for name, ratio, target in rows:
        print(f"{name:<48}{ratio:>12,.2f}x   target {target:,}x   {'met' if ratio >= target else 'MISSED'}")


if __name__ == "__main__":
    main()
