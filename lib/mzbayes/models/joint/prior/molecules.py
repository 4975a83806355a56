"""The odds of each candidate's molecule, and of its showing in this polarity."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, among, sums_by, values_at
from mzbayes.chemistry.everyday import VALENCES, Composition
from mzbayes.database.builtin import builtin_database
from mzbayes.database.model import Database
from mzbayes.models.joint.parameters import Commonness, Ionisation
from mzbayes.models.joint.prior.commonness import presence_log_odds
from mzbayes.remembering import remembered


@remembered
def compound_odds(database: Database, given: Commonness, organism: str) -> tuple[Floats, Floats]:
    """Each compound's share of its structure's odds, and those odds: the best of its entries' own."""
    odds = pd.Series(np.exp(presence_log_odds(database, given, organism)))
    entries = odds.groupby(pd.factorize(database.compounds["structure"])[0])
    whole = entries.transform("max").to_numpy()
    return whole * (odds / entries.transform("sum")).to_numpy(), whole


def left_out_odds(database: Database, given: Commonness, organism: str, formulas: "pd.Series[str]") -> Floats:
    """For each formula, the odds of the built-in structures that the database does not list."""
    odds, texts = _left_out(database, given, organism)
    codes, asked = pd.factorize(formulas)
    return np.asarray(values_at(odds, texts.get_indexer(asked), 0.0)[codes])


@remembered
def _left_out(database: Database, given: Commonness, organism: str) -> tuple[Floats, pd.Index]:
    builtin = builtin_database()
    known = builtin.compounds
    structure = pd.factorize(known["structure"])[0]
    absent = ~np.isin(structure, structure[among(known["id"], database.compounds["builtin_id"])])
    formula, texts = pd.factorize(known["formula"][absent])
    odds = compound_odds(builtin, given, organism)[0][absent] if absent.any() else np.zeros(0)
    return sums_by(formula, odds), texts


def ionisation(formulas: "pd.Series[str]", charges: Floats, polarity: str, given: Ionisation) -> Floats:
    """Bases take protons and acids lose them; the formula tells a little of which a molecule is."""
    composition = Composition.of(formulas)
    atoms = dict(zip(VALENCES, composition.counts.T, strict=True))
    if polarity == "positive":
        ease = np.where(composition.everyday & (atoms["N"] == 0), given.no_nitrogen_in_positive, 1.0)
        return np.select([charges > 0, charges < 0], [1.0, given.wrong_permanent_charge], ease)
    if polarity == "negative":
        ease = np.where(
            composition.everyday & (atoms["O"] + atoms["N"] // 3 < 2), given.little_oxygen_in_negative, 1.0
        )
        return np.select([charges < 0, charges > 0], [1.0, given.wrong_permanent_charge], ease)
    return np.ones(len(formulas))
