"""From what the spectra show to likelihood ratios, as natural logs. `make fit` finds every coefficient."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats, Ints, pairs_equal, sums_by

FITTED = Path(__file__).with_name("ratios.json")

# Beyond so many peaks or entries, more add nothing.
_MANY = 10
# Predictions are not exact enough for a smaller distance to mean more.
_NO_DISTANCE = 0.002

Coefficients = Mapping[str, float]
Columns = Mapping[str, Floats]


@cache
def fitted() -> dict[str, dict[str, float]]:
    return dict(json.loads(FITTED.read_text("utf-8")))


def _linear(given: Coefficients, name: str, **terms: Floats) -> Floats:
    return np.asarray(
        given[name] + sum(given[f"{name}_by_{term}"] * values for term, values in terms.items())
    )


def _tempered(ratios: Floats, doubt: Floats) -> Floats:
    """With these log odds a spectrum says nothing: it is of something else, or its reference is wrong."""
    return np.asarray(np.logaddexp(ratios, doubt) - np.logaddexp(0, doubt))


def formula_ratios(seen: Columns, given: Coefficients) -> Floats:
    """An ion formula against one that is not among the candidates."""
    size, best = np.log(seen["peaks"]), seen["best_likelihood"]
    behind = best - seen["likelihood"]
    terms = {"best": best, "best_of_many": best * size, "behind": behind, "behind_of_many": behind * size}
    return _tempered(_linear(given, "ratio", explained=seen["explained"], **terms), _linear(given, "doubt"))


def structure_ratios(seen: Columns, isomers: Ints, given: Coefficients) -> Floats:
    """A structure against an isomer that is not listed, of which the listed `isomers` are a sample."""
    size = np.log(seen["peaks"])
    weight = np.exp(_linear(given, "weight", peaks=size))
    scores, count = weight * seen["fit"], np.bincount(isomers)[isomers]
    typical, others = weight * given["typical_fit"] * seen["explained"], np.exp(given["log_imagined_isomers"])
    usual = np.log((sums_by(isomers, np.exp(scores))[isomers] + others * np.exp(typical)) / (count + others))
    return _tempered(scores - usual, _linear(given, "doubt", peaks=size, explained=seen["explained"]))


def sign_ratios(signs: Floats, given: Coefficients) -> Floats:
    """Against a molecule of another class; 0 where there was no sign to look for."""
    own, other = given["in_its_class"], given["in_others"]
    return np.log(np.where(signs == 1, own / other, np.where(signs == 0, (1 - own) / (1 - other), 1.0)))


def library_ratios(seen: Columns, given: Coefficients) -> Floats:
    """A compound against an isomer that the library lacks. `best` is low for a noisy or mixed spectrum."""
    similarity, matched = seen["similarity"], seen["matched_peaks"]
    ratios = _linear(given, "ratio", similarity=similarity, noise=(1 - similarity) * (1 - seen["best"]))
    telling = matched / (matched + np.exp(given["log_half_telling_peaks"]))
    doubt = _linear(
        given,
        "doubt",
        energy_gap=np.sqrt(seen["energy_gap"]),
        entries=np.log(np.minimum(seen["entries"], _MANY)),
        peaks=np.log(np.minimum(np.minimum(seen["measured_peaks"], seen["library_peaks"]), _MANY)),
        explained=seen["best"],
    )
    return _tempered(np.where(ratios > 0, ratios * telling, ratios), doubt)


def nearest_kin(matched: Floats, profiles: "pd.Series[Any]", isomers: Ints) -> tuple[Floats, Floats]:
    """For a structure that the library lacks: the ratio of its isomer there whose prediction is nearest.

    Also that distance. Both are 0 for the others. `matched` is NaN without an entry.
    """
    ratios, distances, drawn = np.zeros(len(matched)), np.zeros(len(matched)), profiles.notna().to_numpy()
    lacking, held = (np.flatnonzero(drawn & which) for which in (np.isnan(matched), ~np.isnan(matched)))
    one, other = pairs_equal(isomers[lacking], isomers[held])
    one, other, vectors = lacking[one], held[other], profiles.to_numpy()
    apart = np.array([1 - first @ second for first, second in zip(vectors[one], vectors[other], strict=True)])
    last_is_nearest = np.argsort(-apart, kind="stable")
    ratios[one[last_is_nearest]] = matched[other[last_is_nearest]]
    distances[one[last_is_nearest]] = apart[last_is_nearest]
    return ratios, distances


def beside_library(
    predicted: Floats, matched: Floats, kin: tuple[Floats, Floats], given: Coefficients
) -> Floats:
    """What a prediction adds to the library's ratios, since both read one spectrum.

    A structure that the library lacks shares the match of an isomer that should fragment as it does.
    """
    ratios, distances = kin
    unlike = _linear(given, "unlike", log_distance=np.log(distances + _NO_DISTANCE), distance=distances)
    # The better the library matches, the less a prediction has to add.
    left = 1 / (1 + np.exp(-_linear(given, "prediction", match=np.nan_to_num(matched).clip(0))))
    held = left * predicted - given["overlap_of_mismatch"] * matched.clip(max=0)
    lacking = np.exp(given["prediction_by_kin"] * ratios.clip(0)) * predicted + _tempered(
        ratios.clip(0), unlike
    )
    return np.asarray(np.where(np.isnan(matched), lacking, held))


def columns_of(table: pd.DataFrame) -> Columns:
    return {str(name): values.to_numpy(float) for name, values in table.select_dtypes("number").items()}
