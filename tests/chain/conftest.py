from types import SimpleNamespace

import pytest

from mzbayes.connectivity import connect_candidates
from mzbayes.database import load_database
from mzbayes.features import read_features
from mzbayes.matching import match_features
from mzbayes.priors import compute_priors
from mzbayes.runlog import RunLog
from mzbayes.settings.connect import ConnectSettings
from mzbayes.settings.features import FeatureSettings
from mzbayes.settings.match import MatchSettings
from mzbayes.settings.priors import PriorSettings


@pytest.fixture
def problem(tmp_path, test_data):
    """Match, weigh and link a table and a database, each given as lines of comma-separated text."""

    def build(table, compounds=None, *, polarity="positive", identities=None, **options):
        def settings(kind, **defaults):
            return kind(**defaults | {name: options.pop(name) for name in kind.options() if name in options})

        def written(name, text):
            (tmp_path / name).write_text("\n".join(line.strip() for line in text.strip().splitlines()) + "\n")
            return tmp_path / name

        log = RunLog()
        reading = FeatureSettings(polarity=polarity, rt_unit="seconds", intensity_scale="linear")
        features = read_features(written("table.csv", table), reading)
        database = load_database(written("db.csv", compounds) if compounds else test_data / "compounds.tsv")
        if identities:
            from mzbayes.tables.identities import read_identities

            identities = read_identities(written("known.csv", identities))
        candidates = match_features(features, database, settings(MatchSettings, ppm=5, model="ipa"), log=log)
        priors = compute_priors(
            candidates, features, database, settings(PriorSettings), identities=identities, log=log
        )
        links = connect_candidates(candidates, features, database, settings(ConnectSettings), log)
        assert not options
        named = priors[priors["compound_id"] != "unknown"]
        return SimpleNamespace(priors=priors, named=named, links=links, log=log)

    return build
