"""Links between candidates: adducts, isotopes and biochemistry."""

import pandas as pd

from mzbayes.database.model import Database
from mzbayes.models import Linker, model_named, model_of
from mzbayes.models.joint import Parameters
from mzbayes.models.shared.biochemistry import pathway_links
from mzbayes.runlog import RunLog
from mzbayes.settings import MODELS
from mzbayes.settings.connect import ConnectSettings
from mzbayes.tables.candidates import compound_rows, feature_starts
from mzbayes.tables.formats import current

LINKERS: dict[str, Linker] = {name: model_named(name).find_links for name in MODELS}


def connect_candidates(
    candidates: pd.DataFrame,
    features: pd.DataFrame,
    database: Database,
    settings: ConnectSettings,
    log: RunLog | None = None,
    parameters: Parameters | None = None,
) -> pd.DataFrame:
    """The model's links and the candidates' pathways, as `schemas.LINKS`."""
    feature_starts(candidates)
    compound_rows(candidates, database.compounds)
    log, model = log or RunLog(), model_of(candidates, parameters)
    model.record("connect", settings, log)
    found = model.find_links(current(candidates), features, database, settings, log)
    links = pd.concat([*found, pathway_links(candidates, database, settings.organism)], ignore_index=True)
    log.estimates["links"] = links["kind"].value_counts().sort_index().to_dict()
    return links
