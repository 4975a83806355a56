"""Compounds as points, near each other where they should elute alike."""

from functools import cache

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from mzbayes.arrays import Floats
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.model import Database, notations_of
from mzbayes.files.shipped import read_shipped
from mzbayes.priors.retention.groups import DESCRIPTORS
from mzbayes.priors.retention.network import DATA, ELUTION, Network

PRECOMPUTED = DATA / "descriptors.parquet"

_LENGTH = 6.0
_OWN_LENGTH = 2.0
_STRUCTURES_PER_BLOCK = 5000


def structure_points(described: pd.DataFrame) -> Floats:
    """One row per compound, NaN where its structure is not known. Stereoisomers get the same."""
    return coordinates(described) / _LENGTH


def user_points(values: pd.DataFrame) -> Floats:
    """Descriptors of any kind and scale. Far-out values are drawn in, and gaps take the median."""
    standard = ((values - values.median()) / values.std()).fillna(0).to_numpy(float)
    return np.asarray(2 * np.arcsinh(standard / 2) / (_OWN_LENGTH * np.sqrt(values.shape[1])))


def describe_compounds(compounds: pd.DataFrame) -> pd.DataFrame:
    """The `DESCRIPTORS` and `ELUTION` of each compound: looked up where they were computed in advance."""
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
    drawn = compounds.assign(notation=notations_of(compounds))
    drawn = drawn[drawn["notation"] != ""].drop_duplicates("structure")
    columns = [*DESCRIPTORS, *ELUTION]
    values = np.zeros((len(drawn), len(columns)))
    if len(drawn):
        network = Network.read()
        for start in range(0, len(drawn), _STRUCTURES_PER_BLOCK):
            block = slice(start, start + _STRUCTURES_PER_BLOCK)
            values[block] = _computed(drawn.iloc[block], network)
    return pd.DataFrame(values, index=pd.Index(drawn["structure"]), columns=columns)


def _computed(drawn: pd.DataFrame, network: Network) -> Floats:
    from mzbayes.priors.retention.chemistry import read_structure

    values, fragments = zip(*map(read_structure, drawn["notation"].tolist()), strict=True)
    described = pd.DataFrame(np.array(values), columns=list(DESCRIPTORS))
    with threadpool_limits(1):
        elution = network.elution(pd.Index(drawn["structure"]), coordinates(described), fragments)
    return np.column_stack([described, elution])


@cache
def _precomputed() -> pd.DataFrame:
    return read_shipped(PRECOMPUTED).set_index("structure")


def coordinates(described: pd.DataFrame) -> Floats:
    """A step of 1 is about as telling in every column; a second group of a kind adds less than the first."""
    counts = np.log2(1 + described[list(DESCRIPTORS[DESCRIPTORS.index("donors") :])].to_numpy())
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
