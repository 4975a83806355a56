"""The kernel that forms co-elution groups."""

import numpy as np

from mzbayes.arrays import Floats, Ints
from mzbayes.compiled import inner_kernel, kernel
from mzbayes.features.correlation import MIN_SAMPLES, Profiles, correlate

# On each side of a seed the search ends after so many refusals, which keeps crowded tables linear:
# the table's budget shared among its features, but never fewer than the minimum.
REFUSAL_BUDGET = 2_000_000
MIN_REFUSALS = 40


@kernel
def gather(times: Floats, profiles: Profiles, seeds: Ints, window: float, least: float) -> Ints:
    """Each feature's seed. `times` rise. Features without a group are kept in a doubly linked list."""
    count = len(times)
    patience = max(MIN_REFUSALS, REFUSAL_BUDGET // max(count, 1))
    leaders = np.full(count, -1)
    neighbours = np.stack((np.arange(count) - 1, np.arange(count) + 1))
    for seed in seeds:
        if leaders[seed] >= 0:
            continue
        for side in range(2):
            other, refusals = neighbours[side, seed], 0
            while 0 <= other < count and abs(times[other] - times[seed]) <= window and refusals < patience:
                r, shared = correlate(profiles, seed, other)
                if shared >= MIN_SAMPLES and r < least:
                    refusals += 1
                else:
                    leaders[other] = seed
                    _unlink(neighbours, other)
                other = neighbours[side, other]
        leaders[seed] = seed
        _unlink(neighbours, seed)
    return leaders


@inner_kernel
def _unlink(neighbours: Ints, feature: int) -> None:
    before, after = neighbours[0, feature], neighbours[1, feature]
    if before >= 0:
        neighbours[1, before] = after
    if after < neighbours.shape[1]:
        neighbours[0, after] = before
