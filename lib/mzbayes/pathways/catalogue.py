"""An organism's pathways and their compounds, numbered for the model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import among
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.model import Database
from mzbayes.database.organisms import pathways_of
from mzbayes.pathways.model import Memberships
from mzbayes.runlog import RunLog


@dataclass(frozen=True)
class Catalogue:
    """`memberships` pairs rows of `pathways` with rows of `compounds`."""

    pathways: pd.DataFrame
    compounds: pd.DataFrame
    memberships: Memberships


def build_catalogue(database: Database, organism: str, log: RunLog) -> Catalogue:
    borrowed = database.memberships.empty
    if borrowed:
        database = with_builtin_knowledge(database)
    pathways, members = pathways_of(database, organism)
    compounds = database.compounds[among(database.compounds["id"], members["compound_id"])]
    members = members[among(members["compound_id"], compounds["id"])].drop_duplicates()
    if members.empty:
        log.warn(
            f"The database has no pathways for the organism '{organism}', so pathways.tsv is empty. Give "
            "its compounds a `pathways` column, or KEGG ids or InChIKeys that link them to the built-in ones."
        )
    elif borrowed:
        log.note(
            "The database has no pathways; the built-in ones were used for the compounds that it shares."
        )
    return Catalogue(
        pathways,
        compounds.reset_index(drop=True),
        Memberships(
            pd.Index(pathways["pathway_id"]).get_indexer(pd.Index(members["pathway_id"])).astype(np.int64),
            pd.Index(compounds["id"]).get_indexer(pd.Index(members["compound_id"])).astype(np.int64),
            len(pathways),
        ),
    )
