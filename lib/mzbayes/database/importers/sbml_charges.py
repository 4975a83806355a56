"""Models write formulas as at pH 7, but seldom give structures, and some give no charges.

The formula alone cannot tell ATP4- from a neutral molecule, nor choline from a protonated amine. The built-in
entry for the same compound can.
"""

import numpy as np
import pandas as pd

from mzbayes.database.builtin import builtin_database
from mzbayes.database.composition import VALENCES, Composition
from mzbayes.database.identifiers import clean_cross_references
from mzbayes.database.importers.source import counted, listed
from mzbayes.database.lists import split_lists
from mzbayes.runlog import RunLog

MOST_PROTONS = 12
# Among neutral formulas, only a few permanent cations have an odd number of electrons; at pH 7 about half do.
IONISED_SHARE = 0.15

_HYDROGEN = list(VALENCES).index("H")


def with_known_charges(compounds: pd.DataFrame, source: str, log: RunLog) -> pd.DataFrame:
    """`charge` is NaN where the model states none. Some exporters write 0 for every species instead."""
    compounds = compounds.reset_index(drop=True)
    atoms = Composition.of(compounds["formula"])
    odd = atoms.everyday & ~atoms.closed_shell
    charge = compounds["charge"].fillna(0).to_numpy()
    unstated = not charge.any() and odd.sum() > IONISED_SHARE * atoms.everyday.sum()
    asked = atoms.everyday & (compounds["inchi"] == "") & (unstated | (charge > 0))
    if not asked.any():
        return compounds

    known = builtin_database().compounds
    links = _keys(clean_cross_references(compounds[asked]), "row").merge(_keys(known, "entry"))
    row, entry = links["row"].to_numpy(), links["entry"].to_numpy()
    gap = atoms.counts[row] - Composition.of(known["formula"].iloc[entry]).counts
    protons = gap[:, _HYDROGEN]
    balanced = protons == charge[row] - known["charge"].to_numpy()[entry]
    fits = ~np.delete(gap, _HYDROGEN, axis=1).any(axis=1)
    fits &= (np.abs(protons) <= MOST_PROTONS) if unstated else balanced
    best = links[fits].drop_duplicates("row")
    for column in ("formula", "charge", "inchikey"):
        compounds.loc[best["row"], column] = known[column].iloc[best["entry"]].to_numpy()
    if unstated:
        log.note(
            f"{source} has formulas of ions but no charges; {counted(len(best), 'compound')} "
            "got the neutral formula of the same compound in the built-in database."
        )
        if len(rest := compounds["id"][asked].drop(index=best["row"])):
            log.warn(
                f"{source}: the masses of {listed(rest.tolist(), 'other compound')} "
                "may be off by some protons; use a version of the model that states charges."
            )
    return compounds


def _keys(compounds: pd.DataFrame, role: str) -> pd.DataFrame:
    """What a compound may be recognised by, the surest first."""
    lists = [split_lists(compounds[column]) for column in ("kegg", "chebi", "hmdb", "xrefs")]
    names = pd.concat([compounds["name"], split_lists(compounds["synonyms"])]).str.lower()
    keys = pd.concat([*lists, "bigg:" + compounds["id"], names.str.replace(r"[\W_]+", "", regex=True)])
    return keys[keys != ""].rename("key").rename_axis(role).reset_index()
