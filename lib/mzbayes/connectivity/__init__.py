"""Links between candidates: adducts, isotopes and biochemistry."""

from collections.abc import Callable

import pandas as pd

from mzbayes.candidates import compound_rows, feature_starts, for_model
from mzbayes.connectivity import ipa, joint, probmetab
from mzbayes.connectivity.biochemistry import pathway_links
from mzbayes.database.model import Database
from mzbayes.runlog import RunLog
from mzbayes.settings.connect import ConnectSettings

# Candidates, features, database, settings and the log give tables of links: see `connectivity.table`.
Linker = Callable[[pd.DataFrame, pd.DataFrame, Database, ConnectSettings, RunLog], list[pd.DataFrame]]
LINKERS: dict[str, Linker] = {
    "joint": joint.find_links,
    "ipa": ipa.find_links,
    "probmetab": probmetab.find_links,
}


def connect_candidates(
    candidates: pd.DataFrame,
    features: pd.DataFrame,
    database: Database,
    settings: ConnectSettings,
    log: RunLog | None = None,
) -> pd.DataFrame:
    """The model's links and the candidates' pathways, as `schemas.LINKS`."""
    log = log or RunLog()
    log.used("connect", settings)
    feature_starts(candidates)
    compound_rows(candidates, database.compounds)
    found = for_model(candidates, LINKERS)(candidates, features, database, settings, log)
    links = pd.concat([*found, pathway_links(candidates, database, settings.organism)], ignore_index=True)
    log.estimates["links"] = links["kind"].value_counts().sort_index().to_dict()
    return links
