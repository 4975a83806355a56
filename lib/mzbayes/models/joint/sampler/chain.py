"""One chain of the joint model, and the order of its moves."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Floats, Ints
from mzbayes.compiled import flat_kernel, inner_kernel
from mzbayes.models.joint.sampler.crossover import Offer, cross_over, no_offer
from mzbayes.models.joint.sampler.effort import (
    Needs,
    Tally,
    close_batch,
    means_and_errors,
    new_tally,
    visiting_rates,
)
from mzbayes.models.joint.sampler.forest import Forest
from mzbayes.models.joint.sampler.guide import Guide
from mzbayes.models.joint.sampler.moves import State, all_unknown, redraw_branch, redraw_family
from mzbayes.models.joint.sampler.swaps import Rivals, swap_isomers
from mzbayes.models.shared.chains import Progress, batch_lengths, in_steps
from mzbayes.settings.sample import SampleSettings
from mzbayes.tables.candidates import owners

# The share of visits with a family move, which is mostly for the links that the guide gave up: the least,
# the most, and what multiplies the belief in those links.
FAMILY_SHARES, FAMILY_PER_TANGLE = (1 / 16, 1 / 2), 5
# Sweeps of every feature, in which a chain gets from the guide's draw to a state of the whole model.
SETTLING = 2
# Of a hard feature's rate. The guide's draw starts a chain close to where it will stay.
BURN_IN_EFFORT = 0.25


@dataclass(frozen=True)
class Target:
    """What every chain is given."""

    forest: Forest
    guide: Guide
    rivals: Rivals
    needs: Needs


class Schedule(NamedTuple):
    rate: Floats  # By feature: visits a sweep.
    family_share: Floats
    due: Ints  # Scratch: the features of one sweep.


@dataclass(frozen=True)
class CellEstimates:
    """Means of conditional probabilities, not of draws. `drift` is the first half's less the second's."""

    mean: Floats
    error: Floats
    drift: Floats
    visits: int


def run_chain(
    target: Target, settings: SampleSettings, random: np.random.Generator, progress: Progress
) -> CellEstimates:
    forest, features = target.forest, len(target.needs.sampled)
    state, offer, feature = all_unknown(forest), no_offer(forest), owners(forest.cell_start)
    family_share = np.clip(FAMILY_PER_TANGLE * target.needs.tangled, *FAMILY_SHARES)
    schedule = Schedule(target.needs.sampled.astype(float), family_share, np.zeros(features, np.int64))
    done = 0

    def advance(sweeps: int, tally: Tally) -> None:
        nonlocal done
        run_sweeps(forest, target.guide, target.rivals, offer, state, schedule, random, done, sweeps, tally)
        done += sweeps

    advance(SETTLING, new_tally(len(feature), features))
    burning, keeping = batch_lengths(settings)
    earlier, kept = new_tally(0, features), sum(keeping)
    for batches in (burning, keeping):
        tally = new_tally(len(feature), features)
        for number, sweeps in enumerate(batches):
            # Visits in burn-in teach the rates, but do not count towards them.
            if batches is burning:
                schedule.rate[:] = visiting_rates(target.needs, tally, earlier, kept, kept, BURN_IN_EFFORT)
            else:
                schedule.rate[:] = visiting_rates(target.needs, earlier, tally, kept, sum(batches[number:]))
            for step in in_steps(sweeps, progress):
                advance(step, tally)
            close_batch(tally, forest.cell_start)
            if 2 * (number + 1) == len(batches):
                half_total, half_visits = tally.total.copy(), tally.visits.copy()
        earlier = tally
    first = half_total / np.maximum(half_visits, 1)[feature]
    second = (tally.total - half_total) / np.maximum(tally.visits - half_visits, 1)[feature]
    return CellEstimates(*means_and_errors(tally, feature), first - second, int(tally.visits.sum()))


@flat_kernel
def run_sweeps(
    forest: Forest,
    guide: Guide,
    rivals: Rivals,
    offer: Offer,
    state: State,
    schedule: Schedule,
    rng: np.random.Generator,
    first: int,
    sweeps: int,
    tally: Tally,
) -> None:
    for sweep in range(first, first + sweeps):
        due, bar = 0, _evenly_spread(sweep)
        for feature in range(len(schedule.rate)):
            if schedule.rate[feature] > bar:
                schedule.due[due] = feature
                due += 1
        for place in range(due):
            feature = schedule.due[place]
            if guide.state_start[feature + 1] - guide.state_start[feature] > 1:
                cross_over(forest, guide, offer, state, rng, feature, sweep)
        for place in range(due):
            feature = schedule.due[place]
            redraw_branch(forest, state, rng, feature, tally.batch)
            tally.batch_visits[feature] += 1
            may_follow = forest.needs_node[forest.node_start[feature + 1] - 1] >= 0
            if may_follow and rng.random() < schedule.family_share[feature]:
                redraw_family(forest, state, rng, feature)
            swap_isomers(forest, rivals, state, rng, feature)


@inner_kernel
def _evenly_spread(number: int) -> float:
    """Van der Corput's sequence. With one bar for all, neighbours fall due together, and share a draw."""
    value, digit = 0.0, 0.5
    while number:
        value, digit, number = value + digit * (number & 1), digit / 2, number >> 1
    return value
