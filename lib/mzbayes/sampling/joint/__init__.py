"""The joint model's sampler."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.runlog import RunLog
from mzbayes.sampling.chains import run_chains
from mzbayes.sampling.joint.forest import Model, build_model
from mzbayes.sampling.joint.moves import Forest, State, run_sweeps
from mzbayes.sampling.joint.support import support_columns
from mzbayes.sampling.posterior import posterior_table
from mzbayes.settings.sample import SampleSettings


def all_unknown(forest: Forest) -> State:
    structures = len(forest.link_start) - 1
    return State(
        node=forest.nodes[forest.node_start[:-1]],
        children=np.zeros(len(forest.node_start) - 1, np.int64),
        copies=np.zeros(structures, np.int64),
        context=np.ones(structures),
        subtree=np.zeros(len(forest.weight)),
        choice=np.zeros(np.diff(forest.node_start).max()),
    )


class FamilyChain:
    """Estimates are Rao-Blackwellised: means of conditional probabilities, not of draws."""

    def __init__(self, model: Model, random: np.random.Generator) -> None:
        self._model, self._random = model, random
        self._state = all_unknown(model.forest)
        self._done = 0
        self.node_sums = np.zeros(len(model.row))
        self.counted = 0

    def advance(self, sweeps: int, sums: Floats | None) -> None:
        totals = np.zeros(len(self._model.row))
        run_sweeps(self._model.forest, self._state, self._random, self._done, self._done + sweeps, totals)
        self._done += sweeps
        if sums is not None:
            sums += np.bincount(self._model.row, totals, len(sums))
            self.node_sums += totals
            self.counted += sweeps


def sample(priors: pd.DataFrame, links: pd.DataFrame, settings: SampleSettings, log: RunLog) -> pd.DataFrame:
    model = build_model(priors, links)
    chains, estimates = run_chains(lambda random: FamilyChain(model, random), len(priors), settings)
    belief = np.sum([chain.node_sums for chain in chains], axis=0) / sum(chain.counted for chain in chains)
    return posterior_table(priors, estimates, support_columns(priors, model, belief), model.forest, log)
