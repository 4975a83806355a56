"""Pathway activity against the PUMA paper: its two case studies, and its simulation.

python benchmarks/puma_paper.py FOLDER [--replicates 100]

FOLDER holds urine/ and cho/, each with the authors' compounds, masses and published results.
"""

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from mzbayes.database import Database, load_database
from mzbayes.pathways import PathwayResults, pathways_from_features
from mzbayes.pathways.inputs import read_measurements
from mzbayes.runlog import RunLog
from mzbayes.settings.pathways import MeasurementSettings, PathwaySettings, TableSettings

CASES = ("urine/masses.tsv", "cho/masses_as_published.tsv", "cho/masses.tsv")
ACTIVE_SHARES = (0.3, 0.5, 0.7)
PRODUCED_SHARES = (0.05, 0.10, 0.15, 0.20, 0.25, 0.50, 0.75)
# The paper counts every compound as measurable.
ALL_MASSES = MeasurementSettings(lowest_mass=0, highest_mass=1e6)


def published(path: Path) -> "pd.Series[float]":
    return pd.read_csv(path, sep="\t", index_col=0, keep_default_na=False)["probability"]


def command_seconds(masses: Path) -> tuple[float, float]:
    """On the clock, and of processor time."""
    with tempfile.TemporaryDirectory() as out:
        words = ["pathways", masses, "--database", masses.with_name("compounds.tsv"), "--out-dir", out]
        start, used = time.perf_counter(), sum(os.times()[2:4])
        subprocess.run([sys.executable, "-m", "mzbayes", *words], check=True, capture_output=True)
        return time.perf_counter() - start, sum(os.times()[2:4]) - used


def agreement(results: PathwayResults, folder: Path) -> dict[str, float]:
    ours = results.pathways.set_index("pathway_id")["probability"]
    theirs = published(folder / "published.tsv").loc[ours.index]
    present = results.presence.set_index("compound_id")["probability"]
    their_presence = published(folder / "published_compounds.tsv")
    gaps = (present - their_presence.loc[present.index]).abs()
    candidates = results.candidates.assign(theirs=results.candidates["compound_id"].map(their_presence))
    their_first = candidates["theirs"] == candidates.groupby("feature_id")["theirs"].transform("max")
    shared = ((candidates["rank"] == 1) & their_first).groupby(candidates["feature_id"]).any()
    return {
        "active": (ours >= 0.5).sum(),
        "pathways called as published": ((ours >= 0.5) == (theirs >= 0.5)).sum(),
        "compounds": len(present),
        "compounds called as published": (
            (present >= 0.5) == (their_presence.loc[present.index] >= 0.5)
        ).sum(),
        "mean gap in presence": gaps.mean(),
        "compounds more than 0.1 apart": (gaps > 0.1).sum(),
        "masses matched": len(shared),
        "first candidate as published": shared.sum(),
    }


def case_study(masses: Path, seeds: int) -> dict[str, dict[str, float]]:
    database = load_database(masses.with_name("compounds.tsv"))
    table = read_measurements([masses], TableSettings(), None, None, RunLog())
    runs = [pathways_from_features(table, database, PathwaySettings(seed=seed + 1)) for seed in range(seeds)]
    by_seed = pd.concat([run.pathways.set_index("pathway_id")["probability"] for run in runs], axis=1)
    as_paper = pathways_from_features(table, database, PathwaySettings(background=0), ALL_MASSES)
    elapsed, used = min(command_seconds(masses) for _ in range(3))
    return {
        "defaults": {
            **agreement(runs[0], masses.parent),
            "fewest active in any seed": (by_seed >= 0.5).sum().min(),
            "most active in any seed": (by_seed >= 0.5).sum().max(),
            "largest gap between seeds": (by_seed.max(axis=1) - by_seed.min(axis=1)).max(),
            "seconds for the command": elapsed,
            "processor seconds": used,
        },
        "paper": agreement(as_paper, masses.parent),
    }


def simulated_aucs(
    database: Database, active_share: float, produced_share: float, random: np.random.Generator
) -> tuple[float, float]:
    members = database.memberships.groupby("pathway_id")["compound_id"].agg(list)
    active = random.choice(members.index, round(active_share * len(members)), replace=False)
    produced = {
        compound
        for compounds in members[active]
        for compound in random.choice(compounds, round(produced_share * len(compounds)), replace=False)
    }
    seen = database.compounds[database.compounds["id"].isin(produced)]
    table = pd.DataFrame({"id": seen["id"], "mz": seen["mass"]}).assign(
        rt=np.nan, intensity=np.nan, polarity="neutral", source_adduct=""
    )
    # A ranking needs less precision than a probability does.
    settings = PathwaySettings(pathway_sweeps=200, threads=1)
    found = pathways_from_features(table, database, settings, ALL_MASSES).pathways
    truth = found["pathway_id"].isin(active)
    return roc_auc_score(truth, found["probability"]), roc_auc_score(truth, found["enrichment_ratio"])


def simulation(database: Database, replicates: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    rows = [
        (active, produced, *simulated_aucs(database, active, produced, random))
        for active, produced, _ in itertools.product(ACTIVE_SHARES, PRODUCED_SHARES, range(replicates))
    ]
    return pd.DataFrame(rows, columns=["active", "produced", "probability", "enrichment"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=10, help="0 skips the case studies")
    parser.add_argument("--replicates", type=int, default=100, help="0 skips the simulation")
    arguments = parser.parse_args()
    if arguments.seeds:
        columns = {
            (case, model): figures
            for case in CASES
            for model, figures in case_study(arguments.folder / case, arguments.seeds).items()
        }
        print(pd.DataFrame(columns).to_string(float_format="{:.4g}".format, na_rep=""), flush=True)
    if arguments.replicates:
        aucs = simulation(load_database(arguments.folder / "cho/compounds.tsv"), arguments.replicates)
        print(aucs.groupby(["produced", "active"]).mean().unstack().round(3).to_string())
        lead = aucs["probability"] - aucs["enrichment"]
        print(
            f"Mean AUC over {len(aucs):,} tables: {aucs['probability'].mean():.3f} for the probability and "
            f"{aucs['enrichment'].mean():.3f} for the enrichment ratio; "
            f"lead {lead.mean():.3f} (standard error {lead.sem():.3f})."
        )


if __name__ == "__main__":
    main()
