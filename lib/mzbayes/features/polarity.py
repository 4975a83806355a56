"""Each feature's polarity, from the table and from --polarity."""

import re
from pathlib import Path

import pandas as pd

from mzbayes.errors import InputError
from mzbayes.features.layout import Layout
from mzbayes.files.numerals import cell_error, is_missing
from mzbayes.runlog import RunLog

OPPOSITE = {"positive": "negative", "negative": "positive"}
# A few adduct labels of the other sign are slips of a library match, and no second polarity.
STRAY_SHARE = 0.05

_WORDS = {
    "positive": re.compile(r"(?<![a-z])pos(itive)?(?![a-z])|^(esi|apci)?\W*\+\W*1?$|^(p|1|\+ve)$"),
    "negative": re.compile(r"(?<![a-z])neg(ative)?(?![a-z])|^(esi|apci)?\W*[-−]\W*1?$|^(n|-ve)$"),
    "neutral": re.compile(r"^neutral$"),
}
_CHARGE_SIGN = re.compile(r"M[^\]]*\]\d?([+-])")
_BARE_FORMS = {
    "M+H": "positive",
    "M+Na": "positive",
    "M+NH4": "positive",
    "M-H": "negative",
    "M+Cl": "negative",
}


def polarity_word(text: str) -> str:
    """positive, negative or neutral from `POS`, `ESI-`, `+` and the like; empty if it is none or several."""
    found = [polarity for polarity, pattern in _WORDS.items() if pattern.search(text.casefold())]
    return found[0] if len(found) == 1 else ""


def polarity_of_ion(label: str) -> str:
    sign = _CHARGE_SIGN.search(label)
    if sign:
        return "positive" if sign[1] == "+" else "negative"
    return _BARE_FORMS.get(label.split(",")[0].strip("[] "), "")


def read_polarity(layout: Layout, requested: str | None, path: Path, log: RunLog) -> "pd.Series[str]":
    column, stated = _stated(layout, path)
    found = set(stated.unique()) & set(OPPOSITE)
    if requested and found == {OPPOSITE[requested]}:
        conflict = (
            f"--polarity is {requested}, but column '{column}' of {path.name} says {OPPOSITE[requested]}"
        )
        if column == layout.polarity or layout.adducts_are_stated:
            raise InputError(f"{conflict}; correct the option, or leave it out.")
        log.warn(f"{conflict}. The option was followed; if the file is right, every annotation is wrong.")
        return pd.Series(requested, stated.index, dtype="str")
    if requested and len(found) == 2:
        log.note(f"{path.name} holds both polarities, so --polarity applies only to rows that state none.")
    default = requested or (found.pop() if len(found) == 1 else None)
    unstated = stated == ""
    if default is None and unstated.any():
        place = "" if unstated.all() else f" in row {unstated.idxmax()}"
        raise InputError(
            f"{path.name} does not state its polarity{place}; give --polarity positive or negative "
            "(or --masses neutral, if it holds neutral masses)."
        )
    return stated.mask(unstated, default or "")


def _stated(layout: Layout, path: Path) -> "tuple[str | None, pd.Series[str]]":
    table = layout.table
    if layout.polarity is not None:
        cells = table[layout.polarity]
        stated = cells.map({cell: polarity_word(cell) for cell in cells.unique()})
        unclear = (stated == "").to_numpy() & ~is_missing(cells)
        if unclear.any():
            raise cell_error(
                table, layout.polarity, path, unclear, "is no polarity; write positive or negative"
            )
        if (stated != "").any():
            return layout.polarity, stated
    for column in filter(None, (layout.adduct, layout.isotope)):
        stated = table[column].map({cell: polarity_of_ion(cell) for cell in table[column].unique()})
        shares = stated[stated != ""].value_counts(normalize=True)
        if len(shares):
            strays = shares.index[(shares < STRAY_SHARE) & bool((stated == "").any())]
            return column, stated.mask(stated.isin(strays), "")
    return None, pd.Series("", table.index, dtype="str")
