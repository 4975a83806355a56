"""One chain of the joint model, and the order of its moves."""

import numpy as np

from mzbayes.arrays import Floats
from mzbayes.compiled import inner_kernel
from mzbayes.models.joint.sampler.envelopes import Envelopes, find_envelopes, sweep_envelopes
from mzbayes.models.joint.sampler.moves import Forest, State, redraw_branch, redraw_family
from mzbayes.models.joint.sampler.readings import Readings
from mzbayes.models.joint.sampler.swaps import swap_isomers

# In sweeps. These moves cost more than a branch move, and are needed less often.
FAMILY_EVERY = 16
ENVELOPES_EVERY = 2


def all_unknown(forest: Forest) -> State:
    structures, plain = len(forest.link_start) - 1, forest.nodes[forest.node_start[:-1]]
    return State(
        node=plain,
        label=forest.label_start[plain],
        free=np.ones(len(plain), np.int64),
        copies=np.zeros(structures, np.int64),
        context=np.ones(structures),
        presence=np.ones(structures + 1),
        subtree=np.zeros(len(forest.weight)),
        choice=np.zeros(np.diff(forest.node_start).max()),
    )


class FamilyChain:
    """Estimates are Rao-Blackwellised: means of conditional probabilities, not of draws."""

    def __init__(self, forest: Forest, readings: Readings, random: np.random.Generator) -> None:
        self._forest, self._rows, self._random = forest, readings.row, random
        self._state = all_unknown(forest)
        self._given = forest._replace(weight=forest.weight.copy())
        self._envelopes = find_envelopes(forest, len(readings.row))
        self._done = 0
        self.reading_sums = np.zeros(len(readings.row))
        self.counted = 0

    def advance(self, sweeps: int, sums: Floats | None) -> None:
        totals = np.zeros(len(self._rows))
        first, self._done = self._done, self._done + sweeps
        run_sweeps(
            self._forest, self._given, self._envelopes, self._state, self._random, first, self._done, totals
        )
        if sums is not None:
            sums += np.bincount(self._rows, totals, len(sums))
            self.reading_sums += totals
            self.counted += sweeps


@inner_kernel
def run_sweeps(
    forest: Forest,
    given: Forest,
    envelopes: Envelopes,
    state: State,
    rng: np.random.Generator,
    first: int,
    last: int,
    totals: Floats,
) -> None:
    """Add each reading's conditional probability, once a sweep, to `totals`."""
    for sweep in range(first, last):
        for feature in range(len(state.node)):
            start, stop = forest.node_start[feature], forest.node_start[feature + 1]
            if stop - start == 1:
                totals[forest.label_place[state.label[feature]]] += 1.0
                continue
            redraw_branch(forest, state, rng, feature, totals)
            if (sweep + feature) % FAMILY_EVERY == 0 and forest.parent[forest.nodes[stop - 1]] >= 0:
                redraw_family(forest, state, rng, feature)
        swap_isomers(forest, state, rng)
        if sweep % ENVELOPES_EVERY == 0:
            sweep_envelopes(forest, given, envelopes, state, rng, sweep // ENVELOPES_EVERY)
