"""Features and compounds give candidates."""

from collections.abc import Callable

import pandas as pd

from mzbayes.database.model import Database
from mzbayes.matching import ipa, joint, probmetab
from mzbayes.matching.checks import check_matches
from mzbayes.matching.table import candidate_table
from mzbayes.runlog import RunLog
from mzbayes.settings.match import MatchSettings

FIRST_PASS_COLUMNS = ("feature_id", "formula", "isotope", "probability")
# Features, database, settings, a first pass's rankings and the log give hits: see `matching.search`.
Matcher = Callable[[pd.DataFrame, Database, MatchSettings, pd.DataFrame | None, RunLog], pd.DataFrame]

MATCHERS: dict[str, Matcher] = {
    "joint": joint.find_hits,
    "ipa": ipa.find_hits,
    "probmetab": probmetab.find_hits,
}


def match_features(
    features: pd.DataFrame,
    database: Database,
    settings: MatchSettings,
    first_pass: pd.DataFrame | None = None,
    log: RunLog | None = None,
) -> pd.DataFrame:
    """Every ion that each feature could be, and `unknown`, as `schemas.CANDIDATES`."""
    log = log or RunLog()
    log.used("match", settings)
    features = features.reset_index(drop=True)
    hits = MATCHERS[settings.model](features, database, settings, first_pass, log)
    check_matches(hits, features, database, settings, log)
    return candidate_table(hits, features, database.compounds, settings)
