"""What each kind of evidence adds to the joint model, and how its constants fare on a laboratory left out.

    python benchmarks/ablation.py ../shared/benchmark

Each variant is the whole of `annotate`, with one short chain and one thing changed.
"""

import argparse
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from labelled import LabelledTable, averages, load_scorer

from mzbayes import pipeline
from mzbayes.database import Database, load_database
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.pathways import pathways_from_rankings
from mzbayes.priors import compute_priors
from mzbayes.settings.annotate import PassSettings
from mzbayes.settings.connect import ConnectSettings
from mzbayes.settings.match import MatchSettings
from mzbayes.settings.pathways import PathwaySettings
from mzbayes.settings.priors import PriorSettings
from mzbayes.settings.sample import SampleSettings
from mzbayes.tables.priors import with_prior

DEFAULT, FEEDBACK = "the default", "with pathway activity fed back"
ODDS = "mzbayes.database.commonness."
KNOWLEDGE = ("PER_LOG_MENTION", "PER_LOG_REACTION", "IN_HMDB", "IN_A_PATHWAY", "IN_ORGANISM")


def changed_priors(columns: Callable[[pd.DataFrame], dict[str, Any]]) -> dict[str, Any]:
    def compute(*arguments: Any, **named: Any) -> pd.DataFrame:
        priors = compute_priors(*arguments, **named)
        return with_prior(priors, columns(priors))

    return {"mzbayes.pipeline.compute_priors": compute}


def without(column: str) -> dict[str, Any]:
    return changed_priors(lambda priors: {column: 0.0})


# A key with a dot names what to patch; any other is a field of the plan.
EVIDENCE: dict[str, dict[str, Any]] = {
    DEFAULT: {},
    "without learned mass error": {"mzbayes.matching.joint.mass_error.FEWEST_MATCHES": np.inf},
    "without the prevalence list": {ODDS + "PREVALENCE": np.zeros(4)},
    "with equal odds for all compounds": {
        **{ODDS + name: 0.0 for name in KNOWLEDGE},
        **{ODDS + "PREVALENCE": np.zeros(4), ODDS + "OBSCURE": -3.0},
    },
    "without the organism": {"priors": PriorSettings()},
    "without intensity": without("evidence_intensity"),
    "without adducts and fragments": {
        "connect": ConnectSettings(adduct_links="none"),
        **without("evidence_missing_companions"),
    },
    "without isotope peaks": {
        "connect": ConnectSettings(isotope_links=False),
        **without("evidence_missing_isotope"),
    },
    "without reactions as links": {"connect": ConnectSettings(biochemical_links="none")},
    "without transformed formulas": {"mzbayes.matching.joint.unlisted.CONFIDENT": 2.0},
    "without self-trained retention": {"passes": PassSettings(self_trained_retention="no")},
}
CONSTANTS: dict[str, dict[str, Any]] = {
    f"{target.rsplit('.', 1)[1]} {value}": {target: value}
    for target, values in {
        "mzbayes.connectivity.joint.COUPLING": (1.0, 4.0),
        "mzbayes.priors.joint.rates.ORDINARY_CLASS_RATE": (0.03, 0.1),
        "mzbayes.priors.joint.rates.SECOND_TIME": (0.05, 0.3),
    }.items()
    for value in values
}


def annotated(table: LabelledTable, database: Database, sweeps: int, changes: dict[str, Any]) -> pd.DataFrame:
    sample = SampleSettings(chains=1, iterations=sweeps)
    plan = pipeline.Plan(
        MatchSettings(ppm=table.ppm), priors=PriorSettings(organism=table.organism), sample=sample
    )
    plan = replace(plan, **{name: value for name, value in changes.items() if "." not in name})
    with ExitStack() as patches:
        for target in (name for name in changes if "." in name):
            patches.enter_context(patch(target, changes[target]))
        return pipeline.annotate(table.features, database, plan)[0]


def pathway_feedback(rankings: pd.DataFrame, database: Database, organism: str) -> dict[str, Any]:
    """A member of an active pathway gains half a unit of log odds, and one of inactive ones loses it."""
    pathways = pathways_from_rankings(rankings, database, PathwaySettings(organism=organism)).pathways
    members = database.memberships.merge(pathways[["pathway_id", "probability"]])
    activity = members.groupby("compound_id")["probability"].max() - 0.5
    return changed_priors(
        lambda priors: {"evidence_pathway": priors["compound_id"].map(activity).fillna(0.0)}
    )


def measure(table: LabelledTable, database: Database, sweeps: int) -> pd.DataFrame:
    def figures(rankings: pd.DataFrame) -> dict[str, float]:
        labels = table.judged(rankings, table.truth)
        return {**averages(labels), "formula": labels["formula"].mean(), "chance": table.chance(rankings)}

    usual = annotated(table, database, sweeps, {})
    variants = {**EVIDENCE, FEEDBACK: pathway_feedback(usual, database, table.organism), **CONSTANTS}
    return pd.DataFrame(
        {
            name: figures(annotated(table, database, sweeps, changes) if changes else usual)
            for name, changes in variants.items()
        }
    ).T


def leaving_one_laboratory_out(results: pd.DataFrame, tables: list[LabelledTable]) -> pd.DataFrame:
    """Each set under the constants with the best log score on the other laboratories' sets."""
    scores = results["log"].unstack()[[DEFAULT, *CONSTANTS]]
    rows = {}
    for table in tables:
        best = (
            scores.loc[[other.name for other in tables if other.laboratory != table.laboratory]]
            .mean()
            .idxmax()
        )
        rows[table.name, best] = results.loc[table.name, best]
    return pd.DataFrame(rows).T


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("benchmark", type=Path)
    parser.add_argument("--sweeps", type=int, default=500)
    arguments = parser.parse_args()
    score = load_scorer(arguments.benchmark)
    database = with_builtin_knowledge(load_database(score.DATABASE))
    tables = [LabelledTable(folder, score) for folder in sorted(arguments.benchmark.glob("sets/*"))]
    results = pd.concat({table.name: measure(table, database, arguments.sweeps) for table in tables})
    print(results.groupby(level=1, sort=False).mean().round(3).to_string(), end="\n\n")
    held_out = leaving_one_laboratory_out(results, tables)
    print(held_out.round(3).to_string(), held_out.mean().round(3).to_dict(), sep="\n")


if __name__ == "__main__":
    main()
