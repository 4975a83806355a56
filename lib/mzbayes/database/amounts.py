"""How much of a structure each kind of sample holds, and how often studies report it: both model-labelled.
With them goes the number of RepoRT's libraries of standards that hold it."""

from functools import cache

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.database.builtin import FOLDER, builtin_database
from mzbayes.files.shipped import read_shipped

# Each has a level in decades: 1 is about a nanomole per litre and 7 a millimole, and 0 is less or none.
SAMPLE_KINDS = ("blood", "urine", "faeces", "tissue", "microbes", "plant")
LIBRARIES = FOLDER / "libraries.parquet"


def amounts_of(compounds: pd.DataFrame) -> pd.DataFrame:
    """For each compound, its structure's level in each of `SAMPLE_KINDS`, `reported` and `libraries`."""
    ratings, builtin = _ratings(), builtin_database().compounds
    entry = pd.Index(builtin["id"]).get_indexer(pd.Index(compounds["builtin_id"]))
    linked = np.append(ratings.index.get_indexer(pd.Index(builtin["structure"])), -1)[entry]
    row = np.where(entry >= 0, linked, ratings.index.get_indexer(pd.Index(compounds["structure"])))
    values: Floats = np.vstack([ratings.to_numpy(float), np.zeros(ratings.shape[1])])
    return pd.DataFrame(values[row], columns=ratings.columns)


@cache
def _ratings() -> pd.DataFrame:
    columns = ["structure", *SAMPLE_KINDS, "reported"]
    rated = pd.read_csv(FOLDER / "amounts.tsv", sep="\t", usecols=columns, index_col="structure")
    return rated.join(read_shipped(LIBRARIES).set_index("structure"), how="outer").fillna(0)
