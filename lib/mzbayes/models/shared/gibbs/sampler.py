"""Chains of Gibbs steps, and the posterior that they give."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.models.shared.chains import run_chains
from mzbayes.models.shared.gibbs import kernels
from mzbayes.models.shared.gibbs.link_graph import KINDS, LinkGraph, idle_candidates, link_graph
from mzbayes.models.shared.gibbs.supporters import supporters
from mzbayes.models.shared.posterior import posterior_table
from mzbayes.runlog import RunLog
from mzbayes.settings.sample import SampleSettings
from mzbayes.tables.schemas import SUPPORT_PREFIX

# Support only explains a result, so a look at every so many sweeps is enough.
SWEEPS_PER_LOOK = 40


class LinkChain:
    """Estimates are Rao-Blackwellised: means of conditional probabilities, not of draws."""

    def __init__(self, graph: LinkGraph, deltas: Floats, random: np.random.Generator) -> None:
        self._graph, self._deltas, self._random = graph, deltas, random
        self._idle_prior = np.where(idle_candidates(graph), graph.prior, 0.0)
        self._state = kernels.State(
            np.zeros(len(graph.starts) - 1, np.uint32),
            np.zeros(len(graph.link_starts) - 1, np.int32),
            graph.active.copy(),
        )
        self.support = np.zeros(graph.counters.shape, np.float32)
        self.looks = 0
        kernels.choose_from_priors(graph, self._state, random)

    def advance(self, sweeps: int, sums: Floats | None) -> None:
        graph, state, deltas = self._graph, self._state, self._deltas
        if sums is None:
            kernels.sweep(graph, state, deltas, sweeps, np.zeros_like(graph.prior), self._random)
            return
        sums += sweeps * self._idle_prior
        for done in range(0, sweeps, SWEEPS_PER_LOOK):
            kernels.sweep(graph, state, deltas, min(SWEEPS_PER_LOOK, sweeps - done), sums, self._random)
            kernels.add_support(graph, state, deltas, self.support)
            self.looks += 1


def sample(priors: pd.DataFrame, links: pd.DataFrame, settings: SampleSettings, log: RunLog) -> pd.DataFrame:
    graph = link_graph(priors, links)
    deltas = np.array([settings.delta_adduct, settings.delta_isotope, settings.delta_biochemical], float)
    chains, estimates = run_chains(lambda random: LinkChain(graph, deltas, random), len(priors), settings)
    looks = sum(chain.looks for chain in chains)
    support = {
        SUPPORT_PREFIX + kind: sum(chain.support[:, column].astype(float) for chain in chains) / looks
        for column, kind in enumerate(KINDS)
    }
    del chains
    posterior = posterior_table(priors, estimates, support, [*graph, deltas], log)
    return posterior.assign(**supporters(posterior, graph))
