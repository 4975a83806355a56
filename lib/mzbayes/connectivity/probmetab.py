"""ProbMetab's links: reactions between the candidates of molecular ions."""

import pandas as pd

from mzbayes.connectivity.biochemistry import biochemical_links
from mzbayes.database.model import Database
from mzbayes.runlog import RunLog
from mzbayes.settings.connect import ConnectSettings


def find_links(
    candidates: pd.DataFrame,
    features: pd.DataFrame,
    database: Database,
    settings: ConnectSettings,
    log: RunLog,
) -> list[pd.DataFrame]:
    return biochemical_links(candidates, database, settings)
