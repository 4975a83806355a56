"""The odds of each candidate's molecule, and of its showing in this polarity."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, sums_by
from mzbayes.database.builtin import builtin_database
from mzbayes.database.commonness import presence_log_odds
from mzbayes.database.composition import VALENCES, Composition
from mzbayes.database.model import Database

NO_NITROGEN_IN_POSITIVE = 0.4
LITTLE_OXYGEN_IN_NEGATIVE = 0.3
WRONG_PERMANENT_CHARGE = 0.05


def compound_odds(database: Database, organism: str) -> tuple[Floats, Floats]:
    """Each compound's share of its structure's odds, and those odds: the best of its entries' own."""
    odds = pd.Series(np.exp(presence_log_odds(database, organism)))
    entries = odds.groupby(pd.factorize(database.compounds["structure"])[0])
    whole = entries.transform("max").to_numpy()
    return whole * (odds / entries.transform("sum")).to_numpy(), whole


def left_out_odds(database: Database, organism: str, formulas: "pd.Series[str]") -> Floats:
    """For each formula, the odds of the built-in structures that the database does not list."""
    builtin = builtin_database()
    known = builtin.compounds
    entries = pd.Index(known["id"]).get_indexer(pd.Index(database.compounds["builtin_id"]))
    structure = pd.factorize(known["structure"])[0]
    absent = ~np.isin(structure, structure[entries[entries >= 0]])
    formula, texts = pd.factorize(known["formula"])
    odds = sums_by(formula, compound_odds(builtin, organism)[0] * absent)
    codes, asked = pd.factorize(formulas)
    return np.asarray(np.append(odds, 0.0)[texts.get_indexer(asked)][codes])


def ionisation(formulas: "pd.Series[str]", charges: Floats, polarity: str) -> Floats:
    """Bases take protons and acids lose them; the formula tells a little of which a molecule is."""
    composition = Composition.of(formulas)
    atoms = dict(zip(VALENCES, composition.counts.T, strict=True))
    if polarity == "positive":
        ease = np.where(composition.everyday & (atoms["N"] == 0), NO_NITROGEN_IN_POSITIVE, 1.0)
        return np.select([charges > 0, charges < 0], [1.0, WRONG_PERMANENT_CHARGE], ease)
    if polarity == "negative":
        ease = np.where(
            composition.everyday & (atoms["O"] + atoms["N"] // 3 < 2), LITTLE_OXYGEN_IN_NEGATIVE, 1.0
        )
        return np.select([charges < 0, charges > 0], [1.0, WRONG_PERMANENT_CHARGE], ease)
    return np.ones(len(formulas))
