"""Writing ions, and reading results."""

import pandas as pd

from mzbayes.chemistry.formula import parse_formula
from mzbayes.chemistry.ions import parse_ion_form


def mz(formula, form="[M+H]+"):
    return round(parse_ion_form(form).mz(parse_formula(formula).mass), 6)


def read(path):
    return pd.read_csv(path, sep="\t", keep_default_na=False, na_values={"ppm_error": ""}, low_memory=False)


def probability(rankings, feature, **wanted):
    rows = rankings[rankings["feature_id"] == feature]
    return rows.loc[(rows[list(wanted)] == pd.Series(wanted)).all(axis=1), "probability"].sum()
