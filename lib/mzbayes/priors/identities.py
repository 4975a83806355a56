"""Identities that the user has confirmed, fixed for one run."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints, pairs_equal
from mzbayes.chemistry.ions import parse_ion_form
from mzbayes.database.identified import identified_compounds
from mzbayes.errors import InputError
from mzbayes.models.shared.forms import as_written_for
from mzbayes.models.shared.problem import Problem
from mzbayes.runlog import RunLog
from mzbayes.tables.candidates import CERTAIN, is_unexplained
from mzbayes.tables.identities import read_identities
from mzbayes.texts import some_of

NAMING_COLUMNS = ["compound_id", "inchikey", "kegg", "name"]

read = read_identities


def weigh(problem: Problem, identities: pd.DataFrame, log: RunLog) -> dict[str, Floats]:
    """`evidence_identity` where one structure is confirmed; `evidence_partial_identity` where the user
    gave a formula, several alternatives, or a compound that is no candidate."""
    identities = _of_this_table(identities, problem.features, log)
    candidates = problem.candidates
    feature = pd.Index(problem.features["id"]).get_indexer(pd.Index(identities["feature_id"]))
    identity, row = pairs_equal(feature.astype(np.int64), problem.feature)

    named = identities[NAMING_COLUMNS].ne("").any(axis=1).to_numpy()
    found = identified_compounds(identities, problem.database.compounds)
    asked = pd.MultiIndex.from_arrays([identity, problem.compound[row]])
    same_compound = asked.isin(pd.MultiIndex.from_frame(found[["identity", "compound"]]))
    same_formula = candidates["formula"].iloc[row].to_numpy() == identities["formula"].to_numpy()[identity]
    agrees = np.where(named[identity], same_compound, same_formula)
    agrees[agrees] = _same_ion(problem, identities.iloc[identity[agrees]], row[agrees])

    structures = problem.database.compounds["structure"].iloc[found["compound"]].to_numpy()
    per_feature = pd.Series(structures).groupby(feature[found["identity"]]).nunique()
    confirmed = named & np.isin(feature, per_feature.index[per_feature == 1])
    unmet = np.setdiff1d(feature, feature[identity[agrees]])
    if len(unmet):
        log.warn(
            f"{len(unmet):,} confirmed identities are not among their feature's candidates, so those "
            f"features are left unknown: {some_of(problem.features['id'].iloc[unmet].tolist())}. "
            "Check the names, or add the compounds to --database or their ion forms to --extra-adducts."
        )
    whole, partial = np.zeros((2, len(candidates)))
    whole[row[agrees & confirmed[identity]]] = CERTAIN
    partial[row[agrees & ~confirmed[identity]]] = CERTAIN
    partial[np.isin(problem.feature, unmet) & is_unexplained(candidates)] = CERTAIN
    log.estimates["identities"] = {"given": len(np.unique(feature)), "not_among_candidates": len(unmet)}
    return {"evidence_identity": whole, "evidence_partial_identity": partial}


def _of_this_table(identities: pd.DataFrame, features: pd.DataFrame, log: RunLog) -> pd.DataFrame:
    present = identities["feature_id"].isin(features["id"])
    absent = some_of(identities.loc[~present, "feature_id"].tolist())
    if not present.any():
        raise InputError(
            f"None of the confirmed identities names a feature of this table ({absent}); "
            "use the ids of the feature table."
        )
    if absent:
        log.warn(f"{(~present).sum():,} confirmed identities name features that the table lacks: {absent}.")
    return identities[present].reset_index(drop=True)


def _same_ion(problem: Problem, identities: pd.DataFrame, rows: Ints) -> Flags:
    """An ion form or isotopologue that the user did not state may be any."""
    candidates = problem.candidates.iloc[rows]
    charges = problem.per_candidate(problem.database.compounds["charge"], 0)[rows].astype(int).tolist()
    forms = [
        not stated or as_written_for(parse_ion_form(stated), charge) == parse_ion_form(own)
        for stated, own, charge in zip(identities["adduct"], candidates["adduct"], charges, strict=True)
    ]
    # Programs name isotope peaks in many ways, so only monoisotopic or not is compared.
    heavy = identities["isotope"].ne("").to_numpy()
    stated = heavy | identities["adduct"].ne("").to_numpy()
    return np.asarray(np.array(forms, bool) & (~stated | (heavy == candidates["isotope"].ne("").to_numpy())))
