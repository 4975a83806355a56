"""The sets of compounds that may have changed: pathways, classes and modules, as far as a table has them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from mzbayes.arrays import Floats, Ints, sums_by
from mzbayes.changes.classes import classes_of
from mzbayes.changes.modules import modules_of
from mzbayes.changes.molecules import Molecules
from mzbayes.changes.votes import votes
from mzbayes.database.model import Database
from mzbayes.database.organisms import pathways_of

PATHWAY = "pathway"
# With no more than one molecule expected in the table, a set's change would be that molecule's.
LEAST_MEASURED = 1.0
# Sets that are this alike in the table cannot be told apart, and would halve each other's probability.
TWIN_LIKENESS = 0.9
# Sets are compared in pairs, so of a larger collection only the best measured are tested.
MOST_SETS = 2000


@dataclass(frozen=True)
class Sets:
    """`table` has `pathway_id`, `name`, `kind`, `measured`, and the `variable` that stands for each set.

    Twins share a variable, and a set that cannot be tested has -1. `members` is sets by structures, and
    `shares` sets by features: the chance that the feature leads a molecule of the set.
    """

    table: pd.DataFrame
    members: sparse.csr_array
    shares: sparse.csr_array

    @property
    def tested(self) -> Ints:
        """For each variable, the row of its first set."""
        variables, rows = np.unique(self.table["variable"], return_index=True)
        return np.asarray(rows[variables >= 0])


def gather_sets(database: Database, organism: str, molecules: Molecules) -> Sets:
    readings, structures = molecules.readings, molecules.structures
    pathways, memberships = pathways_of(database, organism)
    numbered = (
        structures[["structure"]].reset_index(names="number").merge(database.compounds[["id", "structure"]])
    )
    curated = memberships.merge(numbered, left_on="compound_id", right_on="id")
    curated = curated[["pathway_id", "number"]].rename(columns={"number": "structure"})
    seen = sums_by(readings["structure"].to_numpy(), readings["probability"].to_numpy(), len(structures))
    seen[curated["structure"]] = 0
    others = pd.concat([classes_of(structures), modules_of(database, structures, seen.clip(max=1))])
    table = pd.concat([pathways.assign(kind=PATHWAY), others])
    table = table[["pathway_id", "name", "kind"]].drop_duplicates("pathway_id", ignore_index=True).astype(str)
    pairs = pd.concat([curated, others[curated.columns]]).drop_duplicates()
    rows = pd.Index(table["pathway_id"]).get_indexer(pd.Index(pairs["pathway_id"]))
    members = sparse.csr_array(
        (np.ones(len(rows)), (rows, pairs["structure"].to_numpy(np.int64))),
        shape=(len(table), len(structures)),
    )
    shares, weights = members @ molecules.chances(), votes(molecules)
    table["measured"] = measured = shares @ weights
    table["variable"] = _variables(measured, shares, weights)
    # A class or module that the table lacks, or that is another over again, is not worth a row.
    is_pathway = table["kind"] == PATHWAY
    repeated = table[["variable"]].assign(curated=is_pathway).duplicated()
    kept = np.flatnonzero(is_pathway | ((table["variable"] >= 0) & ~repeated))
    return Sets(table.iloc[kept].reset_index(drop=True), members[kept], shares[kept])


def likeness(shares: sparse.csr_array, weights: Floats) -> Floats:
    """Sets by sets: the Tanimoto coefficient of their molecules."""
    common = (shares.multiply(weights) @ shares.T).toarray()
    own = common.diagonal()
    return np.asarray(common / np.maximum(own[:, None] + own - common, 1e-12))


def _variables(measured: Floats, shares: sparse.csr_array, weights: Floats) -> Ints:
    rows = np.sort(np.argsort(-measured, kind="stable")[: min((measured > LEAST_MEASURED).sum(), MOST_SETS)])
    alike, variables, firsts = likeness(shares[rows], weights), np.full(len(measured), -1), list[int]()
    for number, row in enumerate(rows):
        twins = np.flatnonzero(alike[number, firsts] >= TWIN_LIKENESS)
        variables[row] = twins[0] if len(twins) else len(firsts)
        if not len(twins):
            firsts.append(number)
    return variables
