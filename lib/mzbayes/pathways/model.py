"""The PUMA model as flat arrays: who belongs where, and what was seen in each bin."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Floats, Ints, offsets

# Keeps ratios of chances finite when gamma is 1 and a compound lies on hundreds of active pathways.
_LEAST_CHANCE = 1e-100


@dataclass(frozen=True)
class Memberships:
    """Pairs of a pathway's and a compound's number, each pair once."""

    pathway: Ints
    compound: Ints
    pathway_count: int


@dataclass(frozen=True)
class Bins:
    """Compounds that the measurement cannot tell apart share a bin.

    `if_missed` and `if_detected` are the likelihoods of the input, given that none of a bin's compounds
    was detected or that one was: (0, 1) for an observed mass, (1, 0) for a missing one, and (1, 1) for
    a mass that could not have been measured.
    """

    of_compound: Ints
    if_missed: Floats
    if_detected: Floats


class Lists(NamedTuple):
    """List i is items[starts[i]:starts[i + 1]]."""

    starts: Ints
    items: Ints


class Model(NamedTuple):
    """What the kernels read. `present` and `missed` are indexed by a compound's count of active pathways."""

    members: Lists
    informative_members: Lists  # In order of bin.
    bin_compounds: Lists
    rivals: Lists  # For each bin that speaks for activity, the pathways that could explain it.
    bin_of: Ints
    if_missed: Floats
    if_detected: Floats
    present: Floats
    missed: Floats
    gamma: float
    prior_log_odds: Floats  # Of one pathway, by the number of others that are active.


def build_model(
    memberships: Memberships,
    bins: Bins,
    *,
    mu: float,
    gamma: float,
    active_share: float | None = None,
    background: float = 0.0,
) -> Model:
    pathway, compound, count = memberships.pathway, memberships.compound, memberships.pathway_count
    member_bin = bins.of_compound[compound]
    by_bin = np.argsort(member_bin, kind="stable")
    informative = by_bin[(bins.if_missed != bins.if_detected)[member_bin[by_bin]]]
    in_favour = (bins.if_detected > bins.if_missed)[member_bin]
    rival_bin, rival = np.divmod(np.unique((member_bin * count + pathway)[in_favour]), count)
    absent = (1 - background) * (1 - mu) ** np.arange(count + 2)
    others = np.arange(count)
    return Model(
        members=_lists(pathway, compound, count),
        informative_members=_lists(pathway[informative], compound[informative], count),
        bin_compounds=_lists(bins.of_compound, np.arange(len(bins.of_compound)), len(bins.if_missed)),
        rivals=_shared_only(rival_bin, rival),
        bin_of=bins.of_compound,
        if_missed=bins.if_missed,
        if_detected=bins.if_detected,
        present=1 - absent,
        missed=np.maximum(1 - gamma + gamma * absent, _LEAST_CHANCE),
        gamma=float(gamma),
        # With the Beta(1, 1) prior, lambda is summed out, which leaves Laplace's rule of succession.
        prior_log_odds=np.log((others + 1) / (count - others))
        if active_share is None
        else np.full(count, np.log(active_share / (1 - active_share))),
    )


def _lists(owners: Ints, items: Ints, count: int) -> Lists:
    order = np.argsort(owners, kind="stable")
    return Lists(offsets(owners[order], count), items[order].astype(np.int64))


def _shared_only(bins: Ints, pathways: Ints) -> Lists:
    shared = np.bincount(bins)[bins] > 1
    distinct, numbers = np.unique(bins[shared], return_inverse=True)
    return _lists(numbers, pathways[shared], len(distinct))
