"""IPA's adduct, isotope and biochemical links."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Ints
from mzbayes.database.model import Database
from mzbayes.models.ipa.coelution import Coelution
from mzbayes.models.shared.biochemistry import biochemical_links
from mzbayes.runlog import RunLog
from mzbayes.settings.connect import ConnectSettings
from mzbayes.tables.candidates import combined_codes, feature_rows, is_named
from mzbayes.tables.links import candidate_links


def find_links(
    candidates: pd.DataFrame,
    features: pd.DataFrame,
    database: Database,
    settings: ConnectSettings,
    log: RunLog,
) -> list[pd.DataFrame]:
    coelution = Coelution(features, settings, log)
    feature = feature_rows(candidates, features)
    links = []
    if settings.adduct_links != "none":
        links.append(_adduct_links(candidates, feature, coelution, settings.adduct_links == "all"))
    if settings.isotope_links:
        links.append(_isotope_links(candidates, feature, coelution, settings.isotope_ratio_tolerance))
    return links + biochemical_links(candidates, database, settings)


def _adduct_links(
    candidates: pd.DataFrame, feature: Ints, coelution: Coelution, all_to_all: bool
) -> pd.DataFrame:
    """Between a compound's monoisotopic ions, of either polarity."""
    rows = np.flatnonzero(is_named(candidates) & (candidates["isotope"] == "").to_numpy())
    first, second = coelution.pairs(combined_codes(candidates["compound_id"])[rows], feature[rows])
    first, second = rows[first], rows[second]
    form, main = combined_codes(candidates["adduct"]), candidates["main_ion"].to_numpy() == 1
    kept = (form[first] != form[second]) & (all_to_all | main[first] | main[second])
    first, second = first[kept], second[kept]
    swap = main[second] & ~main[first]
    return candidate_links("adduct", np.where(swap, second, first), np.where(swap, first, second))


def _isotope_links(
    candidates: pd.DataFrame, feature: Ints, coelution: Coelution, tolerance: float
) -> pd.DataFrame:
    """An ion's peaks form a chain, in the order of their expected heights. `weight` is their ratio."""
    rows = np.flatnonzero(is_named(candidates))
    ion = combined_codes(candidates["compound_id"], candidates["adduct"])[rows]
    expected, observed, mz = (
        candidates[name].to_numpy()[rows] for name in ("abundance", "intensity", "theoretical_mz")
    )
    first, second = coelution.pairs(ion, feature[rows])
    swap = mz[first] > mz[second]
    light, heavy = np.where(swap, second, first), np.where(swap, first, second)
    place = pd.Series(expected).groupby(ion).rank(method="dense", ascending=False).to_numpy()
    ratio = expected[heavy] / expected[light]
    with np.errstate(divide="ignore", invalid="ignore"):
        fit = observed[heavy] / observed[light] / ratio
    fits = (fit >= tolerance) & (fit <= 1 / tolerance) if np.isfinite(observed).any() else True
    kept = fits & (np.abs(place[light] - place[heavy]) == 1)
    return candidate_links("isotope", rows[light[kept]], rows[heavy[kept]], ratio[kept])
