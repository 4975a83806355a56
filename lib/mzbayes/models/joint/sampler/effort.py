"""A chain's estimates, their errors, and from those how often it visits each feature.

Most features are settled after a few visits, so each gets only as many as its own error calls for.
"""

from typing import NamedTuple

import numpy as np

from mzbayes.arrays import Flags, Floats, Index, Ints, sums_by, values_at
from mzbayes.compiled import kernel
from mzbayes.models.joint.sampler.forest import Forest
from mzbayes.models.joint.sampler.guide import Guide
from mzbayes.models.joint.sampler.messages import Messages
from mzbayes.tables.candidates import owners

# A feature is visited in every sweep if one visit's variance, with its autocorrelation, is this large, and
# in proportion if it is less. The default 4 x 1,600 sweeps then bring every error to 0.025 or below.
FULL_VARIANCE = 4.0
# Every feature is visited in this share of the sweeps, and this often, to learn its variance.
LEAST_RATE, LEAST_VISITS = 1 / 64, 25
# A table that needs fewer visits a sweep than this takes only a second or two, so it can afford more of
# them: up to this many times as many.
AFFORDABLE_VISITS, MOST_BOOST = 400, 3
# Where the guide gave up links, a chain can dwell long in one mode, and its variance so far says little.
# There the rate is at least this times the belief in those links.
TANGLE_RATE = 5.0
# A feature mixes no faster than those that it waits for. Its partners in links and its rivals for a
# structure, from this belief on, get this share of its rate, and so on for so many steps.
LIKELY_TIE, NEIGHBOUR_SHARE, NEIGHBOUR_STEPS = 0.05, 0.5, 2
# With a higher repeat factor, features hardly compete for a structure.
SCARCE = 0.2


class Tally(NamedTuple):
    """Sums of conditional probabilities, by cell and in batches of sweeps; the rest is by feature."""

    batch: Floats
    total: Floats
    squares: Floats  # Each batch's sum squared, over its visits.
    batch_visits: Index
    visits: Index
    batches: Index
    scatter: Floats  # The variance of one visit, times the batches less one: of whichever sum of cells.


def new_tally(cells: int, features: int) -> Tally:
    batch, total, squares = np.zeros((3, cells))
    batch_visits, visits, batches = np.zeros((3, features), np.int32)
    return Tally(batch, total, squares, batch_visits, visits, batches, np.zeros(features))


@kernel
def close_batch(tally: Tally, cell_start: Index) -> None:
    for feature in range(len(tally.visits)):
        if tally.batch_visits[feature] == 0:
            continue
        tally.visits[feature] += tally.batch_visits[feature]
        tally.batches[feature] += 1
        per_batch, per_visit, spread = 1 / tally.batch_visits[feature], 1 / tally.visits[feature], 0.0
        for cell in range(cell_start[feature], cell_start[feature + 1]):
            tally.total[cell] += tally.batch[cell]
            tally.squares[cell] += tally.batch[cell] ** 2 * per_batch
            tally.batch[cell] = 0.0
            spread += np.sqrt(max(tally.squares[cell] - tally.total[cell] ** 2 * per_visit, 0.0))
        # Cells sum to 1, so no set of them can scatter by more than half of what all do.
        tally.scatter[feature] = (spread / 2) ** 2
        tally.batch_visits[feature] = 0


def means_and_errors(tally: Tally, feature: Ints) -> tuple[Floats, Floats]:
    """Each cell's estimate and its standard error, by batch means. `feature` is each cell's."""
    visits, freedom = np.maximum(tally.visits, 1)[feature], np.maximum(tally.batches - 1, 1)[feature]
    mean = tally.total / visits
    return mean, np.sqrt(np.maximum(tally.squares / visits - mean**2, 0) / freedom)


class Needs(NamedTuple):
    """What is known of the features before any is visited."""

    sampled: Flags  # False where it is solved exactly.
    tangled: Floats  # How probably it uses a link that the guide gave up.
    one: Ints  # Pairs that may well be tied, both ways round.
    other: Ints


def find_needs(forest: Forest, guide: Guide, messages: Messages, sampled: Flags) -> Needs:
    tangled = sums_by(forest.feature, messages.belief * (guide.node_state < 0))
    followers = np.flatnonzero((forest.parent >= 0) & (messages.belief > LIKELY_TIE))
    # Each claim for a structure that is unlikely to be there twice, with the strongest such claim.
    structure = messages.claim_structure
    scarce = values_at(forest.repeat_factor, structure, 1.0) < SCARCE
    claims = np.flatnonzero(scarce & (messages.claim_belief > LIKELY_TIE))
    claims = claims[np.lexsort((-messages.claim_belief[claims], structure[claims]))]
    claimant = owners(messages.claim_start)[claims]
    one = np.append(forest.feature[followers], claimant)
    strongest = claimant[np.searchsorted(structure[claims], structure[claims])]
    other = np.append(forest.feature[forest.parent[followers]], strongest)
    pairs = np.unique(np.append(one, other) * len(sampled) + np.append(other, one))
    return Needs(sampled, tangled, *np.divmod(pairs, len(sampled)))


def visiting_rates(
    needs: Needs, earlier: Tally, tally: Tally, sweeps: int, left: int, effort: float = 1
) -> Floats:
    """The share of the sweeps that are `left`, of all `sweeps`, in which to visit each feature."""
    freedom = np.maximum(earlier.batches - 1, 0) + np.maximum(tally.batches - 1, 0)
    variance = (earlier.scatter + tally.scatter) / np.maximum(freedom, 1)

    def rates(boost: float, visits: Ints | int, left: int) -> Floats:
        wanted = (boost * sweeps * variance / FULL_VARIANCE - visits) / left
        rate = effort * np.minimum(np.maximum(wanted, boost * TANGLE_RATE * needs.tangled), 1)
        for _ in range(NEIGHBOUR_STEPS):
            np.maximum.at(rate, needs.one, NEIGHBOUR_SHARE * rate[needs.other])
        return np.where(needs.sampled, np.maximum(rate, max(boost * LEAST_RATE, LEAST_VISITS / sweeps)), 0.0)

    needed = max(rates(1, 0, sweeps).sum(), 1)
    return rates(min(max(effort * AFFORDABLE_VISITS / needed, 1), MOST_BOOST), tally.visits, left)
