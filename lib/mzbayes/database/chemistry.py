"""The columns that say how a compound ionises: `groups`, `losses` and `shorthand`."""

import re
from functools import cache, lru_cache

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, among
from mzbayes.chemistry.formula import parse_formula
from mzbayes.chemistry.series import definitions, series_members, series_name
from mzbayes.database.model import notations_of

CHEMISTRY = ["groups", "losses", "shorthand"]
# In `groups`, for a structure that was examined and has none.
NO_GROUPS = "none"
LIPID_HEAD = "head_group"
# In daltons. Steroids and their esters share formulas with lighter lipids that have no phosphorus.
ONLY_LIPIDS_ABOVE = 550


def with_chemistry(compounds: pd.DataFrame, wanted: Flags | None = None) -> pd.DataFrame:
    """The compounds with those columns filled, for those of the `wanted` that have not been examined."""
    drawn = ((compounds["smiles"] != "") | (compounds["inchi"] != "")).to_numpy()
    unexamined = (compounds["groups"] == "") & (compounds["builtin_id"] != compounds["id"])
    rows = np.flatnonzero(unexamined.to_numpy() & (True if wanted is None else wanted))
    if len(rows):
        rows = rows[drawn[rows] | among(compounds["formula"].iloc[rows], series_members()["formula"])]
    if not len(rows):
        return compounds
    asked = compounds.iloc[rows]
    notations = notations_of(asked)
    found = list(map(_examine, notations.tolist(), asked["formula"].tolist(), asked["name"].tolist()))
    filled = compounds.copy(deep=False)
    for name, values in zip(CHEMISTRY, zip(*found, strict=True), strict=True):
        filled.iloc[rows, list(filled.columns).index(name)] = list(values)
    return filled


# Both passes of a run ask for the same compounds.
@lru_cache(maxsize=1 << 16)
def _examine(notation: str, formula: str, name: str) -> tuple[str, str, str]:
    members = _by_formula().get(formula, {})
    if not notation:
        shorthand = _named_member(members, formula, name)
        return _of_member(shorthand, formula, members[shorthand]) if shorthand else ("", "", "")
    from rdkit import rdBase

    from mzbayes.chemistry.reactivity import functional_groups, is_of_series, neutral_losses
    from mzbayes.chemistry.structures import neutral_parent

    with rdBase.BlockLogs():
        molecule = neutral_parent(notation)
    if molecule is None:
        return "", "", ""
    for shorthand, series in members.items():
        if is_of_series(molecule, series):
            return _of_member(shorthand, formula, series)
    losses = (f"{loss}={kind}" for loss, kind in neutral_losses(molecule).items())
    return ";".join(functional_groups(molecule)) or NO_GROUPS, ";".join(losses), ""


def _named_member(members: dict[str, str], formula: str, name: str) -> str:
    """Without a structure, the name must show the class. Failing that, little else has a complex lipid's
    formula, so it is the commonest that does."""
    words = set(re.findall("[a-z][a-z0-9]*", name.lower()))
    named = [one for one in members if one == name or (one.split()[0].lower() in words and ":" in name)]
    distinctive = "P" in formula or parse_formula(formula).mass > ONLY_LIPIDS_ABOVE
    return next(
        iter(named or [one for one in members if distinctive and not series_members().at[one, "trivial"]]), ""
    )


def _of_member(shorthand: str, formula: str, series: str) -> tuple[str, str, str]:
    entry = next(one for one in definitions().named if series_name(one) == series)
    losses = entry.losses.split()
    if entry.leaves:
        losses.append(str(parse_formula(formula) - parse_formula(entry.leaves)))
    return entry.groups, ";".join(f"{parse_formula(loss)}={LIPID_HEAD}" for loss in losses), shorthand


@cache
def _by_formula() -> dict[str, dict[str, str]]:
    """Each formula's members with their series, the commonest first."""
    members = series_members().sort_values("odds", ascending=False, kind="stable")
    found: dict[str, dict[str, str]] = {}
    for shorthand, formula, series in zip(
        members.index.tolist(), members["formula"].tolist(), members["series"].tolist(), strict=True
    ):
        found.setdefault(formula, {})[shorthand] = series
    return found
