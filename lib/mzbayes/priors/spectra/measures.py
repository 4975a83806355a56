"""What the spectra show of each candidate, before any of it is weighed."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from mzbayes.chemistry.ions import parse_ion_form
from mzbayes.priors.spectra.chains import species
from mzbayes.priors.spectra.cleavage.graphs import Graph
from mzbayes.priors.spectra.cleavage.prediction import Ensemble
from mzbayes.priors.spectra.explanation import Spectral, explained, ion_of, learn_tolerance, tolerance_of
from mzbayes.priors.spectra.packed import NO_FORMULA
from mzbayes.priors.spectra.peaks import Fragments
from mzbayes.priors.spectra.signs import classes_of, shows
from mzbayes.priors.spectra.subformulas import Tolerance
from mzbayes.tables.candidates import combined_codes

# A peak with a smaller predicted share is as good as unforeseen. From 1e-2 to 2e-5, it hardly matters.
_FLOOR = 1e-3


def measurable(rows: pd.DataFrame) -> "pd.Series[bool]":
    """Ions of one charge, whose formula is known and not too large to pack."""
    adducts = [name for name in rows["adduct"].unique() if name and abs(parse_ion_form(name).charge) == 1]
    formulas = [text for text in rows["ion_formula"].unique() if text and ion_of(text).packed != NO_FORMULA]
    return rows["adduct"].isin(adducts) & rows["ion_formula"].isin(formulas)


def measure(
    rows: pd.DataFrame,
    spectra: Mapping[int, Fragments],
    graphs: Mapping[str, Graph],
    ensemble: Ensemble,
    widest: float,
) -> pd.DataFrame:
    """`rows` are `measurable` candidates, sorted by the `feature` that keys `spectra`.

    They gain the spectrum's effective number of `peaks`, the share that their formula has `explained` and
    its `likelihood`, the feature's `best` share and `best_likelihood`, the `fit` and `profile` of their
    predicted spectrum, whether their class's `sign` shows, their `species`, and the learned `tolerance`.
    """
    rows = rows.reset_index(drop=True)
    ion = combined_codes(rows["feature"].to_numpy(), rows["ion_formula"])
    ions = rows[["feature", "ion_formula", "polarity"]].iloc[np.unique(ion, return_index=True)[1]]
    feature, formulas, polarities = (ions[name].tolist() for name in ions)
    starts = [*np.flatnonzero(np.diff(feature, prepend=-1)), len(feature)]
    each = [
        Spectral(
            spectra[feature[start]], polarities[start] == "positive", [*map(ion_of, formulas[start:stop])]
        )
        for start, stop in pairwise(starts)
    ]
    daltons = learn_tolerance(each, widest)
    tolerance, values = tolerance_of(daltons), np.zeros((len(ions), 5))
    for spectrum, (start, stop) in zip(each, pairwise(starts), strict=True):
        (shares, likelihoods), weights = explained(spectrum, tolerance), spectrum.fragments.weights
        own = values[start:stop]
        own[:] = 0, 0, shares.max(), likelihoods.max(), 1 / (weights @ weights)
        own[:, 0], own[:, 1] = shares, likelihoods
    rows[["explained", "likelihood", "best", "best_likelihood", "peaks"]] = values[ion]
    return rows.assign(
        tolerance=daltons,
        **_predicted(rows, spectra, graphs, ensemble, tolerance),
        **_by_class(rows, spectra, tolerance),
    )


def _predicted(
    rows: pd.DataFrame,
    spectra: Mapping[int, Fragments],
    graphs: Mapping[str, Graph],
    ensemble: Ensemble,
    tolerance: Tolerance,
) -> dict[str, Any]:
    """The `fit` is the mean log share that the structure gives the peaks, above the floor."""
    wanted = rows.loc[(rows["main_ion"] == 1) & (rows["explained"] > 0)]
    uses: dict[tuple[Graph, bool], list[tuple[int, int, str]]] = {}
    columns = (wanted[name].tolist() for name in ("structure", "polarity", "feature", "ion_formula"))
    for row, structure, polarity, feature, formula in zip(wanted.index, *columns, strict=True):
        if structure in graphs:
            uses.setdefault((graphs[structure], polarity == "positive"), []).append((row, feature, formula))
    seen = {feature: spectra[feature] for feature in wanted["feature"].unique().tolist()}
    ready = {feature: (peaks.mz, tolerance.at(peaks.mz), peaks.weights) for feature, peaks in seen.items()}
    fits, profiles = np.full(len(rows), np.nan), np.full(len(rows), None)
    for predicted, own in zip(ensemble.predict(list(uses)), uses.values(), strict=True):
        profile = predicted.profile()
        for row, feature, formula in own:
            ion, (mz, reach, weights) = ion_of(formula), ready[feature]
            if ion.packed == predicted.whole and not ion.rest.atoms:
                fits[row] = np.log1p(predicted.shares_at(mz, reach) / _FLOOR) @ weights
                profiles[row] = profile
    return {"fit": fits, "profile": profiles}


def _by_class(rows: pd.DataFrame, spectra: Mapping[int, Fragments], tolerance: Tolerance) -> dict[str, Any]:
    classes = classes_of(rows["shorthand"], rows["name"])
    sign, named = np.full(len(rows), np.nan), [""] * len(rows)
    wanted = rows.assign(kind=classes).loc[
        classes != "", ["kind", "shorthand", "feature", "polarity", "adduct", "mz"]
    ]
    for row, kind, shorthand, feature, polarity, adduct, mz in wanted.itertuples():
        sign[row] = shows(kind, polarity, adduct, mz, spectra[feature], tolerance)
        named[row] = species(shorthand, polarity, adduct, mz, spectra[feature], tolerance)
    return {"sign": sign, "species": pd.Series(named, dtype="str")}
