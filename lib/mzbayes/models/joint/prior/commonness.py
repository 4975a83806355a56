"""How likely a compound is to show in an LC-MS run, before the run is seen."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints
from mzbayes.database.model import Database
from mzbayes.database.organisms import ANY, has_organism
from mzbayes.models.joint.parameters import Commonness


def presence_log_odds(database: Database, given: Commonness, organism: str = ANY) -> Floats:
    """For each compound, from its standing in the built-in database, its reactions and its organisms."""
    compounds = database.compounds
    degree = _counts(compounds, database.reactions.drop_duplicates(["reaction_id", "compound_id"]))
    if organism == ANY:
        native = given.in_some_organism * (compounds["organisms"] != "").to_numpy()
    else:
        native = given.in_organism * np.asarray(has_organism(compounds["organisms"], organism))
    standing = (
        given.obscure
        + np.take(given.prevalence, compounds["prevalence"].to_numpy(), mode="clip")
        + given.per_log_mention * np.log1p(compounds["mentions"].to_numpy())
        + given.in_hmdb * (compounds["hmdb"] != "").to_numpy()
    )
    anyway = np.log(min(given.expected_anyway / compounds["structure"].nunique(), given.most_anyway))
    return np.asarray(
        np.logaddexp(standing, anyway)
        + given.per_log_reaction * np.log1p(np.minimum(degree, given.most_reactions))
        + given.in_a_pathway * (_counts(compounds, database.memberships) > 0)
        + native
    )


def _counts(compounds: pd.DataFrame, table: pd.DataFrame) -> Ints:
    """How many of the table's rows name each compound."""
    codes = pd.factorize(pd.concat([compounds["id"], table["compound_id"]]))[0]
    counts = np.bincount(codes[len(compounds) :], minlength=len(compounds))
    return np.asarray(counts[codes[: len(compounds)]])
