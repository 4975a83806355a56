"""The IPA paper's simulated experiment: the log predictive score as each kind of link is added.

python benchmarks/ipa_paper.py PAPER_FOLDER DATABASE [--model NAME]

The folder holds mevalonate_{positive,negative}.csv and their _truth.tsv; DATABASE is the IPA package's
compound table.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from mzbayes.chemistry.formula import parse_formula
from mzbayes.chemistry.ions import parse_ion_form
from mzbayes.database import Database, load_database
from mzbayes.database.model import conform
from mzbayes.features import read_features
from mzbayes.models.shared.forms import as_written_for
from mzbayes.pipeline import Plan, annotate
from mzbayes.settings.connect import ConnectSettings
from mzbayes.settings.features import FeatureSettings
from mzbayes.settings.match import MODELS, MatchSettings
from mzbayes.settings.sample import SampleSettings

PPM = 5
# A right answer that a model does not list would otherwise make the score minus infinity.
PROBABILITY_FLOOR = 1e-3
LINKS = {
    "mass alone": {"isotope_links": False, "adduct_links": "none", "biochemical_links": "none"},
    "+ isotopes": {"adduct_links": "none", "biochemical_links": "none"},
    "+ adducts": {"adduct_links": "all", "biochemical_links": "none"},
    "+ biochemistry": {"adduct_links": "all"},
}
# The paper simulated NADP+ from KEGG's formula of the cation as if it were neutral: one proton too heavy.
NADP = ("C00006", "C21H29N7O17P3")
# The steps of the simulated pathway. The paper's data have HMDB0032291 in the place of geranyl diphosphate.
PATHWAY = (
    "C00024 C00332 C00010 C00356",
    "C00356 C00005 C00006 C00418 C00010",
    "C00418 C00002 C00008 C01107",
    "C01107 C00002 C00008 C01143",
    "C01143 C00002 C00008 C00129",
    "C00129 C00235 HMDB0032291",
    "HMDB0032291 C00521",
)


def as_simulated(database: Database) -> Database:
    compounds = database.compounds.copy()
    neutral = (NADP[1], parse_formula(NADP[1]).mass, 0)
    compounds.loc[compounds["id"] == NADP[0], ["formula", "mass", "charge"]] = neutral
    return replace(database, compounds=compounds)


def with_pathway_reactions_only(database: Database) -> Database:
    rows = [(f"step{number}", key) for number, step in enumerate(PATHWAY) for key in step.split()]
    reactions = pd.DataFrame(rows, columns=["reaction_id", "compound_id"])
    return replace(database, reactions=conform("reactions", reactions))


def plans(model: str, seed: int) -> dict[str, Plan]:
    """The paper's settings for its own model, and the defaults for any other."""
    if model != "ipa":
        return {"defaults": Plan(MatchSettings(ppm=PPM, model=model), sample=SampleSettings(seed=seed))}
    match = MatchSettings(ppm=PPM, model=model, window_ppm=30)
    deltas = dict.fromkeys(("delta_adduct", "delta_isotope", "delta_biochemical"), 0.1)
    sample = SampleSettings(iterations=5000, seed=seed, **deltas)
    return {
        name: Plan(match, connect=ConnectSettings(coelution_test="group", **links), sample=sample)
        for name, links in LINKS.items()
    }


def right_probabilities(rankings: pd.DataFrame, truth: pd.DataFrame, database: Database) -> pd.Series:
    """The probability of the right compound in the right ion form, for each monoisotopic feature."""
    truth = truth[truth["isotope"] == "mono"].set_index("id")
    charges = database.compounds.set_index("id")["charge"]
    rows = rankings[rankings["isotope"] == ""].merge(
        truth.reset_index(), left_on=["feature_id", "compound_id"], right_on=["id", "compound_id"]
    )
    right = [
        parse_ion_form(found) == as_written_for(parse_ion_form(stated), charges[compound])
        for found, stated, compound in rows[["adduct_x", "adduct_y", "compound_id"]].to_numpy()
    ]
    return rows[right].groupby("id")["probability"].sum().reindex(truth.index, fill_value=0.0)


def scores(folder: Path, database: Database, polarity: str, model: str, seed: int = 1) -> dict[str, float]:
    settings = FeatureSettings(polarity=polarity, rt_unit="seconds", intensity_scale="linear")
    features = read_features(folder / f"mevalonate_{polarity}.csv", settings)
    truth = pd.read_csv(folder / f"mevalonate_{polarity}_truth.tsv", sep="\t", dtype=str)
    simulated = as_simulated(database)
    runs = {name: (simulated, plan) for name, plan in plans(model, seed).items()}
    _, full = list(runs.values())[-1]
    runs["the same, with NADP+ as a cation"] = (database, full)
    runs["only the pathway's own reactions"] = (with_pathway_reactions_only(simulated), full)
    found = {}
    for name, (reference, plan) in runs.items():
        right = right_probabilities(annotate(features, reference, plan)[0], truth, reference)
        found[name] = float(np.log(right.clip(lower=PROBABILITY_FLOOR)).sum())
    published = truth.set_index("id")["published_probability"].astype(float).dropna()
    found["  mean gap to the published probabilities"] = float((right - published).abs().mean())
    return found | {"published": float(np.log(published).sum())}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("database", type=Path)
    parser.add_argument("--model", choices=MODELS, default="ipa")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    database = load_database(arguments.database)
    table = {
        polarity: scores(arguments.folder, database, polarity, arguments.model, arguments.seed)
        for polarity in ("positive", "negative")
    }
    print(pd.DataFrame(table).round(2).to_string())


if __name__ == "__main__":
    main()
