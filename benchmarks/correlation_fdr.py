"""How often `correlate` reports what is not there.

python benchmarks/correlation_fdr.py [FOLDER]

First on simulated tables with planted pairs. FOLDER, if given, holds a real features.tsv and samples.tsv,
which are shuffled so that every finding is false.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from mzbayes.features import read_features, read_sample_sheet, sample_columns
from mzbayes.settings.correlate import CorrelateSettings
from mzbayes.settings.features import FeatureSettings
from mzbayes.statistics import correlate_features

METHODS = ("pearson", "spearman", "partial")
PAIRS, FEATURES, SAMPLES, STRENGTH, MISSING = 50, 200, 40, 0.8, 0.1
TABLES = 50
REAL_FEATURES, SHUFFLES = 300, 10


def planted_table(random: np.random.Generator) -> pd.DataFrame:
    """Feature k follows feature k + PAIRS, for every k below PAIRS."""
    values = random.normal(size=(FEATURES, SAMPLES))
    values[:PAIRS] = STRENGTH * values[PAIRS : 2 * PAIRS] + np.sqrt(1 - STRENGTH**2) * values[:PAIRS]
    values[random.random(values.shape) < MISSING] = np.nan
    fixed = pd.DataFrame({"id": range(FEATURES), "intensity": 1.0, "group": range(FEATURES)})
    return fixed.join(pd.DataFrame(2 ** (20 + values)).add_prefix("s"))


def simulated(method: str) -> str:
    random, settings = np.random.default_rng(1), CorrelateSettings(correlation=method, min_correlation=0)
    recalls, false_shares = [], []
    for _ in range(TABLES):
        found = correlate_features(planted_table(random), settings)
        true = (found["source_id"] < PAIRS) & (found["target_id"] == found["source_id"] + PAIRS)
        recalls.append(true.sum() / PAIRS)
        false_shares.append((~true).sum() / max(len(found), 1))
    error = np.std(false_shares) / np.sqrt(TABLES)
    return (
        f"planted pairs found {np.mean(recalls):.2f}, false share {np.mean(false_shares):.3f} ± {error:.3f}"
    )


def shuffled(folder: Path) -> None:
    random = np.random.default_rng(1)
    # Neither the polarity nor the unit of time matters to a correlation.
    table = read_features(folder / "features.tsv", FeatureSettings(polarity="negative", rt_unit="seconds"))
    table = table.sample(REAL_FEATURES, random_state=1, ignore_index=True)
    names = sample_columns(table)
    for method in METHODS:
        settings = CorrelateSettings(correlation=method, correlate_among="features")
        counts = []
        for _ in range(SHUFFLES):
            independent = table.copy()
            independent[names] = random.permuted(table[names].to_numpy(), axis=1)
            counts.append(len(correlate_features(independent, settings)))
        print(f"{method}: {len(correlate_features(table, settings))} pairs; shuffled, {np.mean(counts):.1f}")
    sheet = read_sample_sheet(folder / "samples.tsv", names)
    by_lot = (sheet.assign(group=random.permutation(sheet["group"].to_numpy())) for _ in range(SHUFFLES))
    differing = [int(correlate_features(table, settings, samples=lot)["differs"].sum()) for lot in by_lot]
    print(f"pairs that differ between groups drawn by lot: {differing}")


if __name__ == "__main__":
    for name in METHODS:
        print(f"{name}: {simulated(name)}")
    if len(sys.argv) > 1:
        shuffled(Path(sys.argv[1]))
