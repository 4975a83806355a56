"""A proven upper bound on each reading's probability, by which the negligible ones are left out.

Take any state that uses a reading, and let its feature and all that hang on it each stand alone instead.
That is a state too, and each of those features then weighs at least its *floor*: its leading readings
together, with the least that presence can do for them. So the odds of the reading are at most its subtree's
weight, summed over what could hang on it, with every feature's weight divided by its floor.
"""

import numpy as np

from mzbayes.arrays import Floats, Ints, sums_by
from mzbayes.models.joint.sampler.trees import Trees


def upper_bounds(trees: Trees, feature: Ints, log_weight: Floats, least: Floats, most: Floats) -> Floats:
    """`least` and `most` are the logs of what presence can do. No reading's bound exceeds its parent's."""
    leads = trees.parent < 0
    floor = sums_by(feature[leads], np.exp(log_weight[leads] + least[leads]))
    log_odds = log_weight + most * leads - np.log(floor)[feature]
    for level in reversed(trees.levels):
        np.add.at(log_odds, trees.parent[level], np.logaddexp(0, log_odds[level]))
    # The states with which a leader is compared include its own, so its figure bounds a probability. A
    # follower's bounds its odds, where its parent is in use.
    log_bound = np.where(leads, np.minimum(log_odds, 0), -np.logaddexp(0, -log_odds))
    return np.asarray(np.exp(trees.down(np.add, log_bound)))
