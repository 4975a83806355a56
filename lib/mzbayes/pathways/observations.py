"""What masses or rankings say about the compounds of the pathways."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, pairs_equal, pairs_within
from mzbayes.chemistry.formula import atom_mass
from mzbayes.pathways.model import Bins

MassRange = tuple[float, float]

# No annotation is so sure that other evidence could not overturn it.
_MOST_SUPPORT = 0.999
_BASE_RATE_LIMITS = (0.02, 0.45)


@dataclass(frozen=True)
class Observations:
    """`observed` is each compound's chance of having been seen, or NaN where the input cannot tell.

    `evidence` pairs a `compound`, by number, with each `feature_id` that speaks for it, the best first.
    """

    bins: Bins
    observed: Floats
    evidence: pd.DataFrame


def observe_masses(
    masses: pd.DataFrame, compounds: pd.DataFrame, ranges: Sequence[MassRange], ppm: float, pins: pd.DataFrame
) -> Observations:
    """One bin per distinct compound mass, observed if a measured mass is within `ppm` of it.

    `pins` pairs a `feature_id` with a `compound` that it is known to be, or -1 if that is on no pathway.
    """
    expected = apparent_masses(compounds)
    free = masses[~masses["feature_id"].isin(pins["feature_id"])]
    matches = _matches(free, compounds, ppm)
    observed = np.where(_measurable(expected, ranges, ppm), 0.0, np.nan)
    # The mass of a pinned feature neither supports its isomers nor counts against them.
    observed[_matches(masses.drop(index=free.index), compounds, ppm)["compound"]] = np.nan
    observed[matches["compound"]] = 1
    pinned = pins[pins["compound"] >= 0].merge(masses[["feature_id", "mass"]])
    observed[pinned["compound"]] = 1

    keys = pd.DataFrame({"mass": expected.round(6), "observed": observed, "pin": -1})
    # A feature known to be one of several compounds gives them one bin together.
    keys.loc[pinned["compound"], "pin"] = pd.factorize(pinned["feature_id"])[0]
    keys.loc[pinned["compound"], "mass"] = 0.0
    of_compound = np.asarray(keys.groupby(list(keys), dropna=False).ngroup(), dtype=np.int64)
    seen = np.empty(of_compound.max() + 1)
    seen[of_compound] = observed
    evidence = pd.concat([pinned, matches], ignore_index=True)
    return Observations(Bins(of_compound, 1.0 * (seen != 1), 1.0 * (seen != 0)), observed, evidence)


def observe_rankings(
    named: pd.DataFrame, compounds: pd.DataFrame, ranges: Sequence[MassRange]
) -> Observations:
    """One bin per structure, with the probability from its most probable feature as soft evidence.

    `named` has the `feature_id`, `structure` and `probability` of candidates, stereoisomers summed.
    The features of one compound are no independent witnesses, so only the best of them counts.
    """
    of_compound, structures = pd.factorize(compounds["structure"])
    named = named.assign(bin=structures.get_indexer(pd.Index(named["structure"])))
    named = named[named["bin"] >= 0].sort_values("probability", ascending=False, kind="stable")
    support = np.zeros(len(structures))
    np.maximum.at(support, named["bin"].to_numpy(), named["probability"].to_numpy().clip(0, 1))
    measurable = np.bincount(of_compound, _measurable(apparent_masses(compounds), ranges, 50)) > 0
    base_rate = float(np.clip(support[measurable].sum() / max(measurable.sum(), 1), *_BASE_RATE_LIMITS))
    informative = measurable | (support > base_rate)

    # A posterior probability becomes a likelihood when it is divided by its prior, the base rate.
    capped = np.minimum(support, _MOST_SUPPORT)
    bins = Bins(
        of_compound.astype(np.int64),
        np.where(informative, (1 - capped) / (1 - base_rate), 1.0),
        np.where(informative, capped / base_rate, 1.0),
    )
    in_favour = named[named["probability"] > base_rate]
    rows, compound = pairs_equal(in_favour["bin"].to_numpy(), bins.of_compound)
    evidence = pd.DataFrame({"feature_id": in_favour["feature_id"].array[rows], "compound": compound})
    return Observations(bins, np.where(informative, support, np.nan)[of_compound], evidence)


def chance_share(masses: pd.DataFrame, compounds: pd.DataFrame, ppm: float) -> float:
    """How many compounds the masses match when moved well out of tolerance, as a share of those they do."""

    def matched(tolerances: float) -> int:
        moved = masses.assign(mass=masses["mass"] * (1 + tolerances * ppm * 1e-6))
        return _matches(moved, compounds, ppm)["compound"].nunique()

    return min(float(np.mean([matched(step) for step in (-6, -4, 4, 6)])) / max(matched(0), 1), 1.0)


def apparent_masses(compounds: pd.DataFrame) -> Floats:
    """What the proton correction gives: for a permanent ion such as choline, that is not its own mass."""
    return np.asarray(compounds["mass"] - compounds["charge"] * atom_mass("H"), dtype=np.float64)


def _matches(masses: pd.DataFrame, compounds: pd.DataFrame, ppm: float) -> pd.DataFrame:
    measured, tolerance = masses["mass"].to_numpy(), ppm * 1e-6
    lows, highs = measured / (1 + tolerance), measured / (1 - tolerance)
    rows, compound = pairs_within(lows, highs, apparent_masses(compounds))
    # A list of neutral masses may give a permanent ion's own.
    charged = np.flatnonzero(compounds["charge"])
    own_rows, own = pairs_within(lows, highs, compounds["mass"].to_numpy()[charged])
    as_given = masses["polarity"].to_numpy()[own_rows] == "neutral"
    rows, compound = np.append(rows, own_rows[as_given]), np.append(compound, charged[own[as_given]])
    return masses[["feature_id", "mass"]].iloc[rows].assign(compound=compound)


def _measurable(masses: Floats, ranges: Sequence[MassRange], ppm: float) -> Flags:
    inside = np.zeros(len(masses), dtype=np.bool_)
    for low, high in ranges:
        inside |= (masses >= low * (1 - ppm * 1e-6)) & (masses <= high * (1 + ppm * 1e-6))
    return inside
