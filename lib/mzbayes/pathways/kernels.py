"""Parallel tempering over pathway activity, with Gibbs steps and hand-over moves."""

import math
from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.compiled import kernel
from mzbayes.pathways.model import Model

# A product of ratios that should give 1 again is off by rounding, and 1 marks an impossible state.
_ALMOST_ONE = 1 - 1e-12
_HANDOVERS_PER_PATHWAY = 0.25


class Replicas(NamedTuple):
    """One row per replica. `at_temperature` says which replica is at each, the coldest first."""

    active: Flags
    producers: Ints  # Each compound's count of active pathways.
    missed: Floats  # Each bin's chance that none of its compounds is detected.
    log_likelihood: Floats  # Relative to that with every pathway active.
    at_temperature: Ints


@kernel
def _change(model: Model, state: Replicas, replica: int, pathway: int) -> float:
    """What switching the pathway would add to the log likelihood."""
    starts, members = model.informative_members
    step = -1 if state.active[replica, pathway] else 1
    end = starts[pathway + 1]
    total, ratio, factor = 0.0, 1.0, 1.0
    for position in range(starts[pathway], end):
        compound = members[position]
        count = state.producers[replica, compound]
        factor *= model.missed[count + step] / model.missed[count]
        k = model.bin_of[compound]
        if position + 1 < end and model.bin_of[members[position + 1]] == k:
            continue
        if_missed, if_detected = model.if_missed[k], model.if_detected[k]
        if if_detected == 0:
            ratio *= factor
        else:
            before = state.missed[replica, k]
            after = before * factor if before * factor < _ALMOST_ONE else 1.0
            ratio *= (if_missed * after + if_detected * (1 - after)) / (
                if_missed * before + if_detected * (1 - before)
            )
        factor = 1.0
        if ratio == 0:
            return -math.inf
        if not 1e-50 < ratio < 1e50:
            total, ratio = total + math.log(ratio), 1.0
    return total + math.log(ratio)


@kernel
def _switch(model: Model, state: Replicas, replica: int, pathway: int, change: float) -> None:
    starts, members = model.informative_members
    bin_starts, bin_compounds = model.bin_compounds
    step = -1 if state.active[replica, pathway] else 1
    state.active[replica, pathway] = step > 0
    state.log_likelihood[replica] += change
    for position in range(starts[pathway], starts[pathway + 1]):
        state.producers[replica, members[position]] += step
        k = model.bin_of[members[position]]
        if model.if_detected[k] > 0:
            missed = 1.0
            for slot in range(bin_starts[k], bin_starts[k + 1]):
                missed *= model.missed[state.producers[replica, bin_compounds[slot]]]
            state.missed[replica, k] = missed


@kernel
def _gibbs_sweep(
    model: Model, state: Replicas, replica: int, power: float, chances: Floats, random: np.random.Generator
) -> None:
    """Draw each pathway given the rest, and leave the chance that it had in `chances`."""
    count = state.active[replica].sum()
    for pathway in range(len(chances)):
        was = state.active[replica, pathway]
        change = _change(model, state, replica, pathway)
        count -= was
        log_odds = model.prior_log_odds[count] + power * (-change if was else change)
        chances[pathway] = 1 / (1 + math.exp(-log_odds))
        if (random.random() < chances[pathway]) != was:
            _switch(model, state, replica, pathway, change)
        count += state.active[replica, pathway]


@kernel
def _hand_over(
    model: Model, state: Replicas, replica: int, power: float, random: np.random.Generator
) -> None:
    """Where one pathway alone explains a bin, propose that a rival do so instead.

    Gibbs steps would have to pass through both or neither. The proposal is its own reverse.
    """
    starts, rivals = model.rivals
    k = int(random.random() * (len(starts) - 1))
    holder = -1
    for position in range(starts[k], starts[k + 1]):
        if state.active[replica, rivals[position]]:
            if holder >= 0:
                return
            holder = rivals[position]
    heir = rivals[starts[k] + int(random.random() * (starts[k + 1] - starts[k]))]
    if holder < 0 or heir == holder:
        return
    gain = _change(model, state, replica, heir)
    _switch(model, state, replica, heir, gain)
    loss = _change(model, state, replica, holder)
    if random.random() < math.exp(power * (gain + loss)):
        _switch(model, state, replica, holder, loss)
    else:
        _switch(model, state, replica, heir, -gain)


@kernel
def _add_presence(model: Model, active: Flags, sums: Floats) -> None:
    """Add each compound's chance of being present, given these pathways and its bin (equations 12, 14)."""
    starts, members = model.members
    producers = np.zeros(len(sums), np.int64)
    for pathway in np.flatnonzero(active):
        for position in range(starts[pathway], starts[pathway + 1]):
            producers[members[position]] += 1
    missed = np.ones(len(model.if_missed))
    for compound in range(len(sums)):
        missed[model.bin_of[compound]] *= model.missed[producers[compound]]
    for compound in range(len(sums)):
        k, count = model.bin_of[compound], producers[compound]
        if_missed, if_detected = model.if_missed[k], model.if_detected[k]
        slips_by = (1 - model.gamma) / model.missed[count]
        if if_detected == 0:
            sums[compound] += model.present[count] * slips_by
        else:
            given_present = if_detected + (if_missed - if_detected) * missed[k] * slips_by
            overall = if_detected + (if_missed - if_detected) * missed[k]
            sums[compound] += model.present[count] * given_present / overall


@kernel
def run_sweeps(
    model: Model,
    state: Replicas,
    powers: Floats,
    sweeps: int,
    activity: Floats,
    presence: Floats,
    exchanges: Floats,
    random: np.random.Generator,
) -> None:
    """Add each sweep's conditional probabilities to `activity`, `presence` and `exchanges`.

    The first two are those of the cold replica. `powers` raise the likelihood, and fall from 1.
    """
    chances = np.empty(len(activity))
    handovers = math.ceil(_HANDOVERS_PER_PATHWAY * len(chances)) if len(model.rivals.items) else 0
    order = state.at_temperature
    for sweep in range(sweeps):
        for level in range(len(powers) - 1, -1, -1):
            for _ in range(handovers):
                _hand_over(model, state, order[level], powers[level], random)
            _gibbs_sweep(model, state, order[level], powers[level], chances, random)
        activity += chances
        _add_presence(model, state.active[order[0]], presence)
        # Even and odd pairs take turns, which carries a replica along the ladder without dithering.
        for level in range(len(powers) - 1):
            gap = state.log_likelihood[order[level + 1]] - state.log_likelihood[order[level]]
            chance = math.exp(min(0.0, (powers[level] - powers[level + 1]) * gap))
            exchanges[level] += chance
            if level % 2 == sweep % 2 and random.random() < chance:
                order[level], order[level + 1] = order[level + 1], order[level]


def all_active(model: Model, replicas: int) -> Replicas:
    """The one state that explains every observation, whatever was observed."""
    producers = np.bincount(model.informative_members.items, minlength=len(model.bin_of))
    missed = np.ones(len(model.if_missed))
    np.multiply.at(missed, model.bin_of, model.missed[producers])
    return Replicas(
        active=np.ones((replicas, len(model.prior_log_odds)), dtype=np.bool_),
        producers=np.tile(producers, (replicas, 1)),
        missed=np.tile(missed, (replicas, 1)),
        log_likelihood=np.zeros(replicas),
        at_temperature=np.arange(replicas),
    )
