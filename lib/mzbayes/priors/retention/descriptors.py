"""Compounds as points, near each other where they should elute alike."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet

from mzbayes.arrays import Floats
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.model import Database
from mzbayes.priors.retention.groups import DESCRIPTORS

PRECOMPUTED = Path(__file__).parent / "descriptors.parquet"

_LENGTH = 6.0
_OWN_LENGTH = 2.0


def structure_points(compounds: pd.DataFrame) -> Floats:
    """One row per compound, NaN where its structure is not known. Stereoisomers get the same."""
    return _coordinates(describe_compounds(compounds)) / _LENGTH


def user_points(values: pd.DataFrame) -> Floats:
    """Descriptors of any kind and scale. Far-out values are drawn in, and gaps take the median."""
    standard = ((values - values.median()) / values.std()).fillna(0).to_numpy(float)
    return np.asarray(2 * np.arcsinh(standard / 2) / (_OWN_LENGTH * np.sqrt(values.shape[1])))


def describe_compounds(compounds: pd.DataFrame) -> pd.DataFrame:
    """The `DESCRIPTORS` of each compound: looked up where they were computed in advance."""
    compounds = compounds.reset_index(drop=True)
    blank = compounds["smiles"].eq("") & compounds["inchi"].eq("") & compounds["builtin_id"].eq("")
    if blank.any():
        filled = with_builtin_knowledge(Database(compounds[blank].reset_index(drop=True))).compounds
        for column in ("structure", "smiles"):
            compounds.loc[blank, column] = filled[column].to_numpy()
    known = _precomputed()
    absent = compounds[known.index.get_indexer(pd.Index(compounds["structure"])) < 0]
    return (
        pd.concat([known, compute_descriptors(absent)]).reindex(compounds["structure"]).astype(float).round(2)
    )


def compute_descriptors(compounds: pd.DataFrame) -> pd.DataFrame:
    """Indexed by `structure`, for the structures that have a SMILES or an InChI."""
    drawn = compounds.assign(notation=compounds["smiles"].mask(compounds["smiles"] == "", compounds["inchi"]))
    drawn = drawn[drawn["notation"] != ""].drop_duplicates("structure")
    values = np.zeros((0, len(DESCRIPTORS)))
    if len(drawn):
        from mzbayes.priors.retention.chemistry import describe

        values = np.array([describe(notation) for notation in drawn["notation"].tolist()])
    return pd.DataFrame(values, index=pd.Index(drawn["structure"]), columns=list(DESCRIPTORS))


@cache
def _precomputed() -> pd.DataFrame:
    with pyarrow.parquet.ParquetFile(PRECOMPUTED) as stored:
        table: pd.DataFrame = stored.read(use_threads=False).to_pandas()
    return table.set_index("structure")


def _coordinates(described: pd.DataFrame) -> Floats:
    """A step of 1 is about as telling in every column; a second group of a kind adds less than the first."""
    counts = np.log2(1 + described.iloc[:, DESCRIPTORS.index("donors") :].to_numpy())
    logp, area, atoms = (described[name].to_numpy() for name in ("logp", "polar_area", "heavy_atoms"))
    strong = (described["phosphate"] + described["sulfate"]).to_numpy()
    acids = strong + described["carboxyl"].to_numpy()
    bases = described[["primary_amine", "higher_amine", "amidine", "cation"]].to_numpy().sum(axis=1)
    charged = logp - 2 * np.log2(1 + bases)
    # Rough logD in formic acid, where weak bases are charged, and in a basic buffer, where acids are.
    in_acid = charged - 1.2 * np.minimum(described["weak_base"].to_numpy(), 1) - 1.5 * np.log2(1 + strong)
    in_base = charged - 1.5 * np.log2(1 + acids)
    return np.column_stack(
        [
            *(1.5 * np.arcsinh(values / 3) for values in (logp, in_acid, in_base)),
            np.sqrt(area) / 2.5,
            area / atoms / 2.5,
            2 * np.log(atoms),
            np.log2(1 + bases),
            np.log2(1 + acids),
            0.7 * np.clip(bases - acids, -3, 3),
            counts,
        ]
    )
