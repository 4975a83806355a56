"""Write observations into a database, and what follows from them into its compounds."""

import hashlib
from dataclasses import replace

import numpy as np
import pandas as pd

from mzbayes.chemistry.ions import POLARITIES, parse_ion_form
from mzbayes.database.lists import join_lists, split_lists
from mzbayes.database.model import Database, conform
from mzbayes.settings.learn import LearnSettings

_CONTENT = ["compound_id", "polarity", "adduct", "rt", "intensity"]
_RUN_LENGTH = 16


def with_observations(
    database: Database, seen: pd.DataFrame, source: str, settings: LearnSettings
) -> tuple[Database, int]:
    """The database after learning, and how many observations were new to it.

    `seen` has the content of observations, `main` where the list names the main ion, and the `rt_min` and
    `rt_max` of a listed range.
    """
    content = conform("observations", seen.round({"rt": 3}))[_CONTENT]
    listing = content.drop_duplicates().sort_values(_CONTENT).to_csv(index=False, lineterminator="\n")
    digest = hashlib.sha256(listing.encode()).hexdigest()
    # Compared one by one, so that a run counts once even when it comes back renamed, sorted or extended.
    repeated = pd.concat([database.observations[_CONTENT], content]).duplicated()[
        len(database.observations) :
    ]
    new = content[~repeated.to_numpy()].assign(source=source, run=digest[:_RUN_LENGTH])
    observations = conform("observations", pd.concat([database.observations, new]))
    sources = database.sources
    if len(new):
        record = pd.DataFrame({"name": [source], "version": ["learned"], "sha256": [digest]})
        sources = conform("sources", pd.concat([sources, record]))

    compounds = database.compounds.set_index("id", drop=False)
    confirmed = seen["compound_id"].unique()
    compounds.loc[confirmed, "prior"] = compounds.loc[confirmed, "prior"].clip(lower=settings.confirmed_prior)
    history = observations[observations["compound_id"].isin(confirmed)].set_index("compound_id")
    listed = seen.set_index("compound_id")
    _set_ranges(compounds, history, listed, settings.retention_margin)
    for polarity in POLARITIES:
        _set_ions(compounds, history, listed, polarity)
    updated = replace(
        database, compounds=conform("compounds", compounds), observations=observations, sources=sources
    )
    return updated, len(new)


def _set_ranges(compounds: pd.DataFrame, history: pd.DataFrame, listed: pd.DataFrame, margin: float) -> None:
    """The laboratory's own times replace a range that the database brought."""
    times = history["rt"].dropna()
    around = pd.DataFrame({"rt_min": np.maximum(times - margin, 0), "rt_max": times + margin})
    ranges = pd.concat([around, listed[["rt_min", "rt_max"]].dropna()])
    spans = ranges.groupby(level=0).agg({"rt_min": "min", "rt_max": "max"}).round(3)
    compounds.loc[spans.index, ["rt_min", "rt_max"]] = spans


def _set_ions(compounds: pd.DataFrame, history: pd.DataFrame, listed: pd.DataFrame, polarity: str) -> None:
    ions = history[(history["polarity"] == polarity) & (history["adduct"] != "")]
    owners, forms, main = ions.index.unique(), f"adducts_{polarity}", f"main_{polarity}"
    names = pd.concat([split_lists(compounds.loc[owners, forms]), ions["adduct"]])
    spellings = pd.DataFrame({"owner": names.index, "form": [parse_ion_form(name) for name in names]})
    compounds.loc[owners, forms] = join_lists(names[~spellings.duplicated().to_numpy()], owners)

    # Each run votes for its most intense form, if it compared any.
    measured = (
        ions[ions["intensity"].notna()].reset_index().sort_values("intensity", ascending=False, kind="stable")
    )
    compared = measured[measured.groupby(["compound_id", "run"])["adduct"].transform("nunique") > 1]
    votes = compared.drop_duplicates(["compound_id", "run"]).value_counts(
        ["compound_id", "adduct"], sort=False
    )
    elected = votes.sort_values(ascending=False, kind="stable").reset_index("adduct")["adduct"]
    named = listed["adduct"][listed["main"] & (listed["polarity"] == polarity)]
    present = compounds.loc[owners, main]
    choices = pd.concat([named, elected, present[present != ""], ions["adduct"]])
    compounds.loc[owners, main] = choices[~choices.index.duplicated()][owners]
