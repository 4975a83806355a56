"""Find listed compounds in the feature table of their run: when they elute, and as which ions."""

import numpy as np
import pandas as pd

from mzbayes.arrays import pairs_within
from mzbayes.chemistry.formula import parse_formula
from mzbayes.chemistry.ions import main_ion, parse_ion_form
from mzbayes.settings.learn import LearnSettings

NOT_FOUND = "not found in the feature table"
SEVERAL_PEAKS = "several peaks fit; give its approximate time"
SHARED_PEAK = "an isomer in the list fits the same peak; give their approximate times"
WRONG_MASS = "its feature's m/z fits none of its ions"

# A compound is recognised by one of its leading forms. The others count only beside one of those.
_LEADING = {
    "positive": ("[M+H]+", "[M+Na]+", "[M+NH4]+", "[M+H-H2O]+"),
    "negative": ("[M-H]-", "[M+HCOOH-H]-", "[M+Cl]-", "[M+CH3COOH-H]-"),
    "neutral": ("[M]",),
}
_FOLLOWING = {
    "positive": ("[M+K]+", "[M+H-NH3]+", "[M+H-HCOOH]+", "[M+2Na-H]+", "[M+2H]2+", "[2M+H]+", "[2M+Na]+"),
    "negative": ("[M-H-H2O]-", "[M-H-CO2]-", "[M+Na-2H]-", "[M+K-2H]-", "[M-2H]2-", "[2M-H]-"),
    "neutral": (),
}
_MASS_FLOOR = 0.001
_COELUTION_SECONDS = 4.0
_RIVAL_SHARE = 0.2


def find_peaks(
    wanted: pd.DataFrame, stated: pd.DataFrame, features: pd.DataFrame, settings: LearnSettings
) -> tuple[pd.DataFrame, dict[int, str]]:
    """The ions found (`row`, `polarity`, `adduct`, `rt`, `intensity`), and why other rows have none.

    `wanted` is indexed by row, with the compound's `structure`, `formula`, `mass` and `charge`, and the
    list's `feature_id`, `rt` and `rt_width`. `stated` holds the ion forms that the list names.
    """
    hits = _hits(wanted, stated, features, settings.ppm)
    own = wanted.loc[hits["row"]].set_axis(hits.index)
    pinned = own["feature_id"].isin(features["id"])
    off_time = (hits["rt"] - own["rt"]).abs() > own["rt_width"] / 2 + settings.retention_margin
    eligible = (hits["id"] == own["feature_id"]).where(pinned, hits["leading"] & ~off_time)
    hits = hits.assign(pinned=pinned, structure=own["structure"], formula=own["formula"], expected=own["rt"])
    hits["explained"] = _explained_by_others(hits)

    failures = dict.fromkeys(wanted.index, NOT_FOUND)
    failures |= dict.fromkeys(wanted.index[wanted["feature_id"].isin(features["id"])], WRONG_MASS)
    anchors = []
    for row, possible in hits[eligible.astype(bool)].groupby("row"):
        anchor = _anchor(possible)
        if anchor is None:
            failures[row] = SEVERAL_PEAKS
        else:
            anchors.append(anchor)
    chosen = hits.loc[anchors]
    isomers = chosen.groupby(["id", "formula"])
    # Isomers that the list puts at one feature or one time do elute together.
    together = chosen["pinned"] | (isomers["expected"].transform("std") < _COELUTION_SECONDS)
    shared = (isomers["structure"].transform("nunique") > 1) & ~together
    failures |= dict.fromkeys(chosen["row"][shared], SHARED_PEAK)
    chosen = chosen[~shared]
    for row in chosen["row"]:
        del failures[row]
    return _families(hits, chosen), failures


def _hits(wanted: pd.DataFrame, stated: pd.DataFrame, features: pd.DataFrame, ppm: float) -> pd.DataFrame:
    """Every feature at the m/z of an ion of a listed compound."""
    named = stated.groupby(["row", "polarity"])["adduct"].agg(list).to_dict()
    ions = []
    for row, formula, mass, charge in wanted[["formula", "mass", "charge"]].itertuples():
        for polarity in features["polarity"].unique():
            leading = [parse_ion_form(text).of_charged(charge) for text in _LEADING[polarity]]
            following = [parse_ion_form(text).of_charged(charge) for text in _FOLLOWING[polarity]]
            extra = [parse_ion_form(text) for text in named.get((row, polarity), ())]
            principal = main_ion(polarity).of_charged(charge)
            ions += [
                (row, polarity, form.name, form.mz(mass), form in leading or form in extra, form == principal)
                for form in dict.fromkeys(leading + following + extra)
                if not formula or form.ion_formula(parse_formula(formula))
            ]
    table = pd.DataFrame(ions, columns=["row", "polarity", "adduct", "mz", "leading", "principal"])
    centres = table.pop("mz").to_numpy(float)
    reach = np.maximum(centres * ppm * 1e-6, _MASS_FLOOR)
    ion, feature = pairs_within(centres - reach, centres + reach, features["mz"].to_numpy())
    found = features[["id", "rt", "intensity"]].iloc[feature].reset_index(drop=True)
    hits = table.iloc[ion].reset_index(drop=True).join(found)
    return hits[hits["polarity"] == features["polarity"].iloc[feature].reset_index(drop=True)]


def _explained_by_others(hits: pd.DataFrame) -> "pd.Series[bool]":
    """Features that are a lesser ion of another listed compound, whose principal ion elutes with them."""
    principals = hits.loc[hits["principal"], ["row", "rt"]].rename(columns={"rt": "beside"})
    lesser = hits[~hits["principal"]].merge(principals)
    lesser = lesser[(lesser["rt"] - lesser["beside"]).abs() <= _COELUTION_SECONDS]
    pairs = hits[["id", "formula"]].reset_index().merge(lesser[["id", "formula"]], on="id")
    return hits.index.to_series().isin(pairs["index"][pairs["formula_x"] != pairs["formula_y"]])


def _anchor(possible: pd.DataFrame) -> int | None:
    """The peak that is the compound, or None if a peak at another time is nearly as good."""
    for preferred in (~possible["explained"], possible["principal"]):
        if preferred[possible.index].any():
            possible = possible[preferred[possible.index]]
    strength = possible["intensity"].fillna(0)
    best = int(strength.index[int(strength.argmax())])
    apart = (possible["rt"] - possible["rt"][best]).abs() > _COELUTION_SECONDS
    rivals = possible[apart & (strength >= _RIVAL_SHARE * strength[best])].index
    if rivals.empty:
        return best
    gaps = (possible["rt"] - possible["expected"]).abs()[[best, *rivals]].sort_values(kind="stable")
    return int(gaps.index[0]) if gaps.iloc[1] > 2 * gaps.iloc[0] else None


def _families(hits: pd.DataFrame, chosen: pd.DataFrame) -> pd.DataFrame:
    """Each anchor, and the ions that elute with it unless they are another compound's anchor."""
    anchor = chosen.set_index("row").reindex(hits["row"]).set_axis(hits.index)
    beside = ((hits["rt"] - anchor["rt"]).abs() <= _COELUTION_SECONDS) & ~hits["id"].isin(chosen["id"])
    family = hits[beside | hits.index.isin(chosen.index)]
    strongest = family.sort_values("intensity", ascending=False, kind="stable").drop_duplicates(
        ["row", "adduct"]
    )
    ions = strongest.sort_index()[["row", "polarity", "adduct", "rt", "intensity"]]
    neutral = ions["polarity"] == "neutral"
    return ions.assign(polarity=ions["polarity"].mask(neutral, ""), adduct=ions["adduct"].mask(neutral, ""))
