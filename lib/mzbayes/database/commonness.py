"""How likely a compound is to show in an LC-MS run, before the run is seen."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints
from mzbayes.database.model import Database
from mzbayes.database.organisms import ANY, has_organism

# Natural-log odds, chosen on labelled tables as docs/benchmarks.md describes.
OBSCURE = -6.2
PREVALENCE = np.array([0.0, 1.6, 2.8, 4.4])
PER_LOG_MENTION = 0.4
PER_LOG_REACTION = 0.25
IN_HMDB = 0.6
IN_A_PATHWAY = 0.5
IN_ORGANISM = 1.2
IN_SOME_ORGANISM = 0.5
# Whoever lists only a few compounds expects them: this many are shared out over any database.
EXPECTED_ANYWAY = 20.0
MOST_ANYWAY = 0.2
MOST_REACTIONS = 50


def presence_log_odds(database: Database, organism: str = ANY) -> Floats:
    """For each compound, from its standing in the built-in database, its reactions and its organisms."""
    compounds = database.compounds
    degree = _counts(compounds, database.reactions.drop_duplicates(["reaction_id", "compound_id"]))
    if organism == ANY:
        native = IN_SOME_ORGANISM * (compounds["organisms"] != "").to_numpy()
    else:
        native = IN_ORGANISM * np.asarray(has_organism(compounds["organisms"], organism))
    standing = (
        OBSCURE
        + PREVALENCE[compounds["prevalence"].to_numpy().clip(0, len(PREVALENCE) - 1)]
        + PER_LOG_MENTION * np.log1p(compounds["mentions"].to_numpy())
        + IN_HMDB * (compounds["hmdb"] != "").to_numpy()
    )
    anyway = np.log(min(EXPECTED_ANYWAY / compounds["structure"].nunique(), MOST_ANYWAY))
    return np.asarray(
        np.logaddexp(standing, anyway)
        + PER_LOG_REACTION * np.log1p(np.minimum(degree, MOST_REACTIONS))
        + IN_A_PATHWAY * (_counts(compounds, database.memberships) > 0)
        + native
    )


def _counts(compounds: pd.DataFrame, table: pd.DataFrame) -> Ints:
    """How many of the table's rows name each compound."""
    codes = pd.factorize(pd.concat([compounds["id"], table["compound_id"]]))[0]
    counts = np.bincount(codes[len(compounds) :], minlength=len(compounds))
    return np.asarray(counts[codes[: len(compounds)]])
