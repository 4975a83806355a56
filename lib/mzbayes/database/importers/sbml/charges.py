"""Models write formulas as at pH 7, but seldom give structures, and some give no charges.

The formula alone cannot tell ATP4- from a neutral molecule, nor choline from a protonated amine. The built-in
entry for the same compound can.
"""

import pandas as pd

from mzbayes.chemistry.everyday import VALENCES
from mzbayes.chemistry.formula import Formula, parse_formula
from mzbayes.database.builtin import builtin_database
from mzbayes.database.identifiers import clean_cross_references
from mzbayes.database.importers.source import listed
from mzbayes.database.lists import sharing, split_lists
from mzbayes.database.protonation import has_odd_electrons
from mzbayes.errors import InputError
from mzbayes.runlog import RunLog
from mzbayes.texts import counted

MOST_PROTONS = 12
# Among neutral formulas, only a few permanent cations have an odd number of electrons; at pH 7 about half do.
IONISED_SHARE = 0.15


def with_known_charges(compounds: pd.DataFrame, source: str, log: RunLog) -> pd.DataFrame:
    """A charge of 0 may mean that none was stated: for one species, or for the whole model."""
    compounds = compounds.reset_index(drop=True)
    atoms = [_countable(formula) for formula in compounds["formula"].tolist()]
    readable = pd.Series([formula.possible for formula in atoms], dtype=bool)
    odd = pd.Series([bool(has_odd_electrons(formula)) for formula in atoms], dtype=bool)
    ionised = bool((compounds["charge"] < 0).any())
    unstated = not compounds["charge"].any() and odd.sum() > IONISED_SHARE * readable.sum()
    open_to_doubt = readable & (compounds["inchi"] == "")
    uncharged = open_to_doubt & (compounds["charge"] == 0) & (unstated | odd)
    asked = uncharged | (open_to_doubt & (compounds["charge"] > 0))
    if not asked.any():
        return compounds

    known = builtin_database().compounds
    links = sharing(_keys(clean_cross_references(compounds[asked])), _keys(known))
    entry_of: dict[int, int] = {}
    for row, entry in links.drop_duplicates().itertuples(index=False):
        gap = atoms[row] - parse_formula(known["formula"][entry])
        balanced = gap["H"] == compounds["charge"][row] - known["charge"][entry]
        # Two hydrogens are as likely a redox partner as two protons, unless no charge is to be trusted.
        plausible = abs(gap["H"]) <= (MOST_PROTONS if unstated else 1)
        if set(gap.counts) <= {"H"} and (plausible if uncharged[row] else balanced):
            entry_of.setdefault(row, entry)
    for column in ("formula", "charge", "inchikey"):
        compounds.loc[list(entry_of), column] = known[column].iloc[list(entry_of.values())].to_numpy()

    rest = uncharged & ~compounds.index.isin(entry_of)
    if unstated:
        _report_unstated(source, len(entry_of), compounds["id"][rest].tolist(), log)
    if unstated or ionised:
        acids = rest & odd & ~compounds["formula"].str.contains("N")
        compounds.loc[acids, "charge"] = -1
    return compounds


def _countable(text: str) -> Formula:
    """No atoms where the formula is generic or has a metal, whose electrons cannot be counted."""
    try:
        formula = parse_formula(text)
    except InputError:
        return Formula()
    return formula if formula.counts.keys() <= VALENCES.keys() else Formula()


def _keys(compounds: pd.DataFrame) -> "pd.Series[str]":
    """What a compound may be recognised by, the surest first."""
    identifiers = [split_lists(compounds[column]) for column in ("kegg", "chebi", "hmdb", "xrefs")]
    names = pd.concat([compounds["name"], split_lists(compounds["synonyms"])]).str.lower()
    keys: pd.Series[str] = pd.concat([*identifiers, names.str.replace(r"[\W_]+", "", regex=True)])
    return keys[keys != ""]


def _report_unstated(source: str, settled: int, others: list[str], log: RunLog) -> None:
    log.note(
        f"{source} has formulas of ions but no charges; {counted(settled, 'compound')} "
        "got the neutral formula of the same compound in the built-in database."
    )
    if others:
        log.warn(
            f"{source}: the masses of {listed(others, 'other compound')} may be off by some protons; "
            "use a version of the model that states charges."
        )
