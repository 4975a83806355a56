"""The observations that a list states itself."""

from pathlib import Path

import numpy as np
import pandas as pd

from mzbayes.chemistry.ions import spelled_ion
from mzbayes.database.lists import split_lists


def stated_ions(listed: pd.DataFrame, path: Path) -> pd.DataFrame:
    """`row`, `polarity`, `adduct`, `intensity` and `main`: one row for each ion form that the list names."""
    parts = []
    for column in ("main_positive", "main_negative", "adducts_positive", "adducts_negative", "adduct"):
        texts = split_lists(listed[column], "[;,|]")
        wanted = column.partition("_")[2]
        firsts = texts.drop_duplicates().items()
        forms = {text: spelled_ion(text, wanted, f"{path.name}, row {row}") for row, text in firsts}
        ions = pd.DataFrame([forms[text] for text in texts], columns=["adduct", "polarity"], dtype=str)
        intensity = listed["intensity"][texts.index].to_numpy() if column == "adduct" else np.nan
        parts.append(ions.assign(row=texts.index, main=column.startswith("main"), intensity=intensity))
    return pd.concat(parts, ignore_index=True).drop_duplicates(["row", "adduct"])


def stated_polarities(listed: pd.DataFrame, default: str | None) -> "pd.Series[str]":
    initials = {"p": "positive", "+": "positive", "n": "negative", "-": "negative"}
    words = listed["polarity"].str.lower()
    return (
        words.mask(words.isin(["neutral", "na", "n/a"]), "")
        .str[:1]
        .map(initials)
        .fillna(default or "")
        .astype(str)
    )
