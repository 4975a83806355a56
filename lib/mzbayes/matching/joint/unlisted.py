"""Formulas that a molecule may have although the database does not list it."""

from functools import cache

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints
from mzbayes.chemistry.compositions import Elements
from mzbayes.chemistry.formula import Formula, parse_formula
from mzbayes.chemistry.series import series_formulas
from mzbayes.chemistry.transformations import TRANSFORMATIONS, parse_transformation
from mzbayes.database.model import conform

CONFIDENT = 0.7
MASS_BANDS = np.array([180.0, 280.0, 450.0])
# Summed odds of the compounds of a formula; well-known formulas have more unlisted isomers too.
STANDING_BANDS = np.array([0.02])
STANDINGS = np.array(["obscure", "known"])
ORGANIC = frozenset("CHNOPS")
SAME_MASS_DECIMALS = 6


def unlisted_molecules(
    known: pd.DataFrame, first_pass: pd.DataFrame | None, lightest: float, heaviest: float
) -> pd.DataFrame:
    """A table of compounds, with each one's `origin`, and the `formula_class` and `class_size` that set its
    prior. `known` has the `formula`, `mass`, `charge` and summed `odds` of listed formulas."""
    known = known[known["formula"] != ""]
    standing = STANDINGS[np.searchsorted(STANDING_BANDS, known["odds"])]
    listed = known.assign(origin="the formula of a known compound", formula_class=standing + " formula")
    sources = [_series(), _banded(listed)]
    molecules = pd.concat(sources, ignore_index=True).assign(derived=False)
    if first_pass is not None:
        derived = _transformed(first_pass)
        near = _keys(molecules).isin(_keys(derived))
        molecules.loc[near, "formula_class"] += ", near an annotation"
        molecules = pd.concat([molecules, _banded(derived).assign(derived=True)], ignore_index=True)
    molecules = molecules[~_keys(molecules).duplicated()].reset_index(drop=True)
    classes = molecules["formula_class"]
    sizes = molecules["mass"].between(lightest, heaviest).groupby(classes).transform("sum")
    return conform("compounds", molecules).assign(
        origin=molecules["origin"], formula_class=classes, class_size=sizes, derived=molecules["derived"]
    )


def _keys(molecules: pd.DataFrame) -> "pd.Series[float]":
    return molecules["mass"].round(SAME_MASS_DECIMALS)


def _banded(molecules: pd.DataFrame) -> pd.DataFrame:
    names = np.array([f", below {mass:g} Da" for mass in MASS_BANDS] + [f", above {MASS_BANDS[-1]:g} Da"])
    bands = names[np.searchsorted(MASS_BANDS, molecules["mass"])]
    return molecules.assign(formula_class=molecules["formula_class"] + bands)


@cache
def _series() -> pd.DataFrame:
    series, names, atoms = zip(*series_formulas(), strict=True)
    formulas = [Formula.of(counts) for counts in atoms]
    return pd.DataFrame(
        {
            "formula": [str(formula) for formula in formulas],
            "mass": [formula.mass for formula in formulas],
            "origin": [f"the formula of {name}" for name in names],
            "formula_class": series,
        }
    )


def _transformed(rankings: pd.DataFrame) -> pd.DataFrame:
    """What one common transformation makes of the formulas that a first pass was sure of."""
    whole = rankings[(rankings["formula"] != "") & (rankings["isotope"] == "")]
    belief = whole.groupby(["feature_id", "formula"])["probability"].sum()
    texts = np.unique(belief[belief >= CONFIDENT].index.get_level_values("formula").to_numpy(str))
    seeds = [seed for seed in map(parse_formula, texts.tolist()) if seed["C"] and set(seed.counts) <= ORGANIC]
    changes = [parse_transformation(text) * sign for text in TRANSFORMATIONS for sign in (1, -1)]
    names = np.array([f"{word} {text}" for text in TRANSFORMATIONS for word in ("plus", "less")])
    elements = Elements.of([])
    starts = elements.counts(seeds)
    # A permanent cation stands for the molecule whose protonated form it is.
    starts[:, elements.symbols.index("H")] -= elements.unsaturation(starts) % 1 > 0
    counts = (starts[:, None] + elements.counts(changes)).reshape(-1, len(elements.symbols))
    kept = np.flatnonzero(_plausible(elements, counts))
    masses: Floats = elements.masses(counts[kept])
    _, first, routes = np.unique(masses.round(SAME_MASS_DECIMALS), return_index=True, return_counts=True)
    seed, change = np.divmod(kept[first], len(changes))
    several = np.where(routes > 3, "many transformations", "a few transformations")
    return pd.DataFrame(
        {
            "formula": elements.texts(counts[kept[first]]),
            "mass": masses[first],
            "origin": np.array(list(map(str, seeds)), str)[seed] + " " + names[change],
            "formula_class": np.where(routes > 1, several, "one transformation"),
        }
    )


def _plausible(elements: Elements, counts: Ints) -> np.ndarray:
    carbon, hydrogen, nitrogen, oxygen, phosphorus = (elements.column(counts, symbol) for symbol in "CHNOP")
    return np.asarray(
        (counts >= 0).all(axis=1)
        & (carbon >= 2)
        & (elements.unsaturation(counts) >= np.where(phosphorus > 0, -1, 0))
        & (2 * hydrogen >= carbon)
        & (nitrogen + oxygen > 0)
        & (nitrogen <= carbon)
        & (oxygen >= 3 * phosphorus)
        & (oxygen <= carbon + 2 + 4 * (phosphorus + elements.column(counts, "S")))
    )
