"""The IPA paper's results, on its own data."""

import runpy

import pytest

from mzbayes.database import load_database
from mzbayes.features import read_features
from mzbayes.pipeline import Plan, annotate
from mzbayes.settings.features import FeatureSettings
from mzbayes.settings.match import MatchSettings


@pytest.fixture(scope="module")
def kegg(shared):
    return load_database(shared / "benchmark" / "kegg.tsv.gz")


@pytest.mark.parametrize(
    ("table", "feature", "name"), [("ecoli", "2", "L-Proline"), ("beer", "10", "L-Tyrosine")]
)
def test_the_papers_examples_come_first(shared, kegg, table, feature, name):
    path = shared / "papers" / "ipa" / f"{table}_positive.csv"
    features = read_features(path, FeatureSettings(polarity="positive"))
    annotations = annotate(features, kegg, Plan(MatchSettings(ppm=5, model="ipa")))[1].set_index("feature_id")
    assert annotations.loc[feature, "name"] == name
    assert annotations.loc[feature, "probability"] > annotations.loc[feature, "runner_up_probability"] + 0.05


@pytest.mark.parametrize(("polarity", "least"), [("positive", -33), ("negative", -37)])
def test_the_simulated_experiment(shared, test_data, kegg, polarity, least):
    benchmark = runpy.run_path(str(test_data.parent / "benchmarks" / "ipa_paper.py"))
    scores = benchmark["scores"](shared / "papers" / "ipa", kegg, polarity, "ipa")
    assert scores["mass alone"] < scores["+ isotopes"] < scores["+ adducts"] < scores["+ biochemistry"]
    assert scores["only the pathway's own reactions"] > least
    assert scores["  mean gap to the published probabilities"] < 0.02
