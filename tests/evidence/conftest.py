import pytest

from mzbayes.database import load_database
from mzbayes.features import read_features
from mzbayes.matching import match_features
from mzbayes.pipeline import Evidence, Plan, annotate
from mzbayes.settings.annotate import PassSettings
from mzbayes.settings.features import FeatureSettings
from mzbayes.settings.match import MatchSettings


@pytest.fixture(scope="session")
def small_database(test_data):
    return load_database(test_data / "compounds.tsv")


@pytest.fixture(scope="session")
def small_features(test_data):
    return read_features(test_data / "table.tsv", FeatureSettings(polarity="positive"))


@pytest.fixture(scope="session")
def small_candidates(small_features, small_database):
    return match_features(small_features, small_database, MatchSettings(ppm=5, model="ipa"))


@pytest.fixture
def written(tmp_path):
    def write(text, name="input.dat"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def annotated(small_features, small_database):
    """The annotations of the small study under the joint model, by feature."""
    plan = Plan(MatchSettings(ppm=5, model="joint"), passes=PassSettings(self_trained_retention="no"))

    def with_evidence(database=small_database, **evidence):
        return annotate(small_features, database, plan, Evidence(**evidence))[1].set_index("feature_id")

    return with_evidence
