"""Kernels of the published models' sampler: a step weighs each candidate by prior x (links + delta)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mzbayes.arrays import Floats
from mzbayes.compiled import kernel
from mzbayes.models.shared.gibbs.link_graph import Indices, LinkGraph


class State(NamedTuple):
    chosen: Indices
    counts: NDArray[np.int32]
    order: Indices


@kernel
def choose_from_priors(graph: LinkGraph, state: State, random: np.random.Generator) -> None:
    for feature in range(len(state.chosen)):
        left = random.random()
        for candidate in range(graph.starts[feature], graph.starts[feature + 1]):
            if graph.prior[candidate] > 0:
                state.chosen[feature] = candidate
                left -= graph.prior[candidate]
                if left < 0:
                    break
        for kind in range(3):
            counter = graph.counters[state.chosen[feature], kind]
            for link in range(graph.link_starts[counter], graph.link_starts[counter + 1]):
                state.counts[graph.link_targets[link]] += 1


@kernel
def sweep(
    graph: LinkGraph, state: State, deltas: Floats, sweeps: int, sums: Floats, random: np.random.Generator
) -> None:
    """Update the active features in random order, adding their conditional probabilities to `sums`."""
    prior, starts, _, counters, link_starts, link_targets, rival_starts, rival_targets = graph
    chosen, counts, order = state
    delta_adduct, delta_isotope, delta_biochemical = deltas[0], deltas[1], deltas[2]
    weights = np.empty(np.diff(starts).max())
    for _sweep in range(sweeps):
        for left in range(len(order), 0, -1):
            # One draw serves twice: its whole part shuffles, and its fraction picks the candidate.
            draw = random.random() * left
            place = np.uint32(draw)
            feature = order[place]
            order[place] = order[left - 1]
            order[left - 1] = feature
            first, size, old = starts[feature], starts[feature + 1] - starts[feature], chosen[feature]

            for rival in range(rival_starts[old], rival_starts[old + 1]):
                counts[rival_targets[rival]] -= 1
            total = 0.0
            for offset in range(size):
                row = first + offset
                weights[offset] = (
                    prior[row]
                    * (counts[counters[row, 0]] + delta_adduct)
                    * (counts[counters[row, 1]] + delta_isotope)
                    * (counts[counters[row, 2]] + delta_biochemical)
                )
                total += weights[offset]
            for rival in range(rival_starts[old], rival_starts[old + 1]):
                counts[rival_targets[rival]] += 1

            threshold, running, share, new = (draw - place) * total, 0.0, 1 / total, first
            for offset in range(size):
                sums[first + offset] += weights[offset] * share
                running += weights[offset]
                new += np.uint32(running <= threshold)
            if new != old:
                chosen[feature] = new
                for kind in range(3):
                    lost, gained = counters[old, kind], counters[new, kind]
                    for link in range(link_starts[lost], link_starts[lost + 1]):
                        counts[link_targets[link]] -= 1
                    for link in range(link_starts[gained], link_starts[gained + 1]):
                        counts[link_targets[link]] += 1


@kernel
def add_support(graph: LinkGraph, state: State, deltas: Floats, support: NDArray[np.float32]) -> None:
    """Add ln((links + delta) / delta), for each candidate and kind of link, in the present state."""
    for feature in range(len(state.chosen)):
        old = state.chosen[feature]
        rivals = graph.rival_targets[graph.rival_starts[old] : graph.rival_starts[old + 1]]
        for counter in rivals:
            state.counts[counter] -= 1
        for row in range(graph.starts[feature], graph.starts[feature + 1]):
            for kind in range(3):
                count = state.counts[graph.counters[row, kind]]
                if count:
                    support[row, kind] += np.log(1 + count / deltas[kind])
        for counter in rivals:
            state.counts[counter] += 1
