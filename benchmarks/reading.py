"""How reading and grouping a plain table scale, beside pandas.read_csv on the same file.

python benchmarks/reading.py

No features correlate, which is the slowest case for grouping. Times are CPU times.
"""

import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from mzbayes.features import read_features
from mzbayes.files.stage_tables import write_stage_table
from mzbayes.settings.features import FeatureSettings

SIZES = (25_000, 100_000)
SAMPLES = 100
WARM_UP = 100


def write_table(path: Path, features: int) -> None:
    rng = np.random.default_rng(1)
    values = np.exp(rng.normal(12, 2, (features, 1)) + rng.normal(0, 0.5, (features, SAMPLES))).round(4)
    values[rng.random(values.shape) < 0.1] = np.nan
    fixed = {
        "id": np.arange(features),
        "mz": rng.uniform(70, 1000, features),
        "rt": rng.uniform(30, 1200, features),
    }
    write_stage_table(pd.DataFrame(fixed).join(pd.DataFrame(values).add_prefix("s")), path)


def measure(path: Path, small: Path) -> tuple[float, float, float]:
    """Our seconds and peak megabytes, and the seconds of pandas."""
    settings = FeatureSettings(polarity="positive")
    read_features(small, settings)
    start = time.process_time()
    read_features(path, settings)
    middle = time.process_time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    pd.read_csv(path, sep="\t")
    return middle - start, peak, time.process_time() - middle


def main() -> None:
    # Each job gets a new process, so that peaks of memory do not carry over.
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with tempfile.TemporaryDirectory() as folder, pool:
        small, path = Path(folder, "small.tsv"), Path(folder, "table.tsv")
        write_table(small, WARM_UP)
        for size in SIZES:
            pool.submit(write_table, path, size).result()
            ours, peak, theirs = pool.submit(measure, path, small).result()
            print(f"{size:,} x {SAMPLES}: {ours:.1f} s, {ours / theirs:.1f} x pandas.read_csv, {peak:.0f} MB")


if __name__ == "__main__":
    main()
