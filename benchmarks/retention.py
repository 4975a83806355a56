"""What retention adds to accuracy on labelled tables: self-trained, and with half the labels as standards.

    python benchmarks/retention.py ../shared/benchmark

The folder holds sets/, kegg.tsv.gz and score.py, whose decoys and scoring are used as they are. Every variant
of a set shares one first pass and one table of candidates, so only the retention evidence differs.
"""

import argparse
import tempfile
from pathlib import Path
from types import ModuleType

import numpy as np
import pandas as pd
from labelled import LabelledTable, averages, load_scorer

from mzbayes.connectivity import connect_candidates
from mzbayes.database import Database, load_database
from mzbayes.matching import match_features
from mzbayes.priors import compute_priors
from mzbayes.priors.retention import (
    RetentionInputs,
    predict_retention,
    read_retention_inputs,
    retention_evidence,
)
from mzbayes.results.rank import rank_candidates
from mzbayes.runlog import RunLog
from mzbayes.sampling import sample_posterior
from mzbayes.settings.annotate import PassSettings
from mzbayes.settings.connect import ConnectSettings
from mzbayes.settings.match import MatchSettings
from mzbayes.settings.priors import PriorSettings
from mzbayes.settings.rank import RankSettings
from mzbayes.settings.retention import RetentionSettings
from mzbayes.settings.sample import SampleSettings
from mzbayes.tables.priors import with_prior

DEFAULT = RetentionSettings().training_probability
THRESHOLDS = sorted({0.2, 0.5, 0.8, DEFAULT})


class LabelledSet(LabelledTable):
    """One table, carried as far as the stages go without retention."""

    def __init__(
        self, folder: Path, score: ModuleType, database: Database, sweeps: int, scratch: Path
    ) -> None:
        super().__init__(folder, score)
        self.database, self.sweeps, self.scratch = database, sweeps, scratch
        features, matching = self.features, MatchSettings(ppm=self.ppm)
        organism = PriorSettings(organism=self.organism)

        def prepared(first_pass: pd.DataFrame | None) -> tuple[pd.DataFrame, pd.DataFrame]:
            candidates = match_features(features, database, matching, first_pass)
            priors = compute_priors(candidates, features, database, organism)
            return priors, connect_candidates(candidates, features, database, ConnectSettings())

        short = SampleSettings(chains=1, iterations=PassSettings().first_pass_iterations)
        self.first_pass = rank_candidates(sample_posterior(*prepared(None), short), RankSettings())[0]
        self.priors, self.links = prepared(self.first_pass)

    def posterior(
        self, threshold: float | None, inputs: RetentionInputs | None = None, log: RunLog | None = None
    ) -> pd.DataFrame:
        """Self-trained on annotations of at least this probability, or not at all."""
        settings = RetentionSettings(training_probability=threshold or DEFAULT)
        rankings = self.first_pass if threshold else None
        times = predict_retention(self.priors, self.database, settings, inputs, rankings, log)
        evidence = {
            str(name): column.to_numpy() for name, column in retention_evidence(self.priors, times).items()
        }
        sampling = SampleSettings(chains=1, iterations=self.sweeps)
        return sample_posterior(with_prior(self.priors, evidence), self.links, sampling)

    def halves(self) -> list[tuple[RetentionInputs, pd.DataFrame]]:
        """Each half of the labelled compounds as standards, with the labels of the other half."""
        named = self.truth[self.truth["name"] != ""]
        compound = named["kegg_skeleton"].mask(named["kegg_skeleton"] == "", named["name"])
        side = np.random.default_rng(0).permutation(compound.nunique())[pd.factorize(compound)[0]] % 2
        pairs = []
        for given in (0, 1):
            # Isomers that the laboratory could not separate are all standards at that time.
            rows = [
                {column: value, "rt (s)": label["rt"]}
                for _, label in named[side == given].iterrows()
                for column in [next(name for name in ("kegg", "inchikey", "name") if label[name].strip("|"))]
                for value in label[column].split("|")
            ]
            pd.DataFrame(rows).to_csv(self.scratch / "standards.tsv", sep="\t", index=False)
            pairs.append((read_retention_inputs(self.scratch / "standards.tsv"), named[side != given]))
        return pairs


def measure(labelled: LabelledSet) -> dict[str, dict[str, float]]:
    results = {}
    for threshold in (None, *THRESHOLDS):
        log = RunLog()
        posterior = labelled.posterior(threshold, log=log)
        results[f"self-trained {threshold}" if threshold else "no retention"] = {
            **averages(labelled.judged(posterior, labelled.truth)),
            "chance": labelled.chance(posterior),
            "rank correlation": log.estimates.get("retention_model", {}).get("rank_correlation", np.nan),
        }
    halves = labelled.halves()
    for name, threshold in (("standards", None), ("standards, self-trained", DEFAULT)):
        calls = [labelled.judged(labelled.posterior(threshold, given), others) for given, others in halves]
        results[name] = averages(pd.concat(calls))
    return results


def leaving_one_laboratory_out(top1: pd.DataFrame, laboratories: "pd.Series[str]") -> pd.DataFrame:
    """Each set's top1 at the threshold that does best on the other laboratories' sets."""
    trained = top1.filter(like="self-trained 0")
    chosen = {name: trained[laboratories != own].mean().idxmax() for name, own in laboratories.items()}
    return pd.DataFrame(
        {"chosen": chosen, "top1": {name: trained[best][name] for name, best in chosen.items()}}
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("benchmark", type=Path)
    parser.add_argument("--builtin", action="store_true", help="use the built-in database, not kegg.tsv.gz")
    parser.add_argument("--sweeps", type=int, default=400)
    arguments = parser.parse_args()
    score = load_scorer(arguments.benchmark)
    database = load_database(None if arguments.builtin else score.DATABASE)

    results, laboratories = {}, {}
    for folder in sorted(arguments.benchmark.glob("sets/*")):
        with tempfile.TemporaryDirectory() as scratch:
            labelled = LabelledSet(folder, score, database, arguments.sweeps, Path(scratch))
            results[folder.name] = pd.DataFrame(measure(labelled))
        laboratories[folder.name] = labelled.laboratory
        print(folder.name, results[folder.name].round(3).to_string(), sep="\n", end="\n\n", flush=True)
    table = pd.concat(results)
    print("mean", table.groupby(level=1, sort=False).mean().round(3).to_string(), sep="\n", end="\n\n")
    held_out = leaving_one_laboratory_out(pd.DataFrame(table.xs("top1", level=1)), pd.Series(laboratories))
    print(held_out.round(3).to_string(), f"mean {held_out['top1'].mean():.3f}", sep="\n")


if __name__ == "__main__":
    main()
