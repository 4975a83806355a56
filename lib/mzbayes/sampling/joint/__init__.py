"""The joint model's sampler."""

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.runlog import RunLog
from mzbayes.sampling.chains import run_chains
from mzbayes.sampling.joint.forest import build_forest
from mzbayes.sampling.joint.moves import Forest, State, run_sweeps
from mzbayes.sampling.joint.readings import Readings, unfold_readings
from mzbayes.sampling.joint.support import support_columns
from mzbayes.sampling.posterior import posterior_table
from mzbayes.settings.sample import SampleSettings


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
        self._done = 0
        self.reading_sums = np.zeros(len(readings.row))
        self.counted = 0

    def advance(self, sweeps: int, sums: Floats | None) -> None:
        totals = np.zeros(len(self._rows))
        run_sweeps(self._forest, self._state, self._random, self._done, self._done + sweeps, totals)
        self._done += sweeps
        if sums is not None:
            sums += np.bincount(self._rows, totals, len(sums))
            self.reading_sums += totals
            self.counted += sweeps


def sample(priors: pd.DataFrame, links: pd.DataFrame, settings: SampleSettings, log: RunLog) -> pd.DataFrame:
    readings = unfold_readings(priors, links)
    forest = build_forest(priors, links, readings)
    chains, estimates = run_chains(
        lambda random: FamilyChain(forest, readings, random), len(priors), settings
    )
    belief = np.sum([chain.reading_sums for chain in chains], axis=0) / sum(chain.counted for chain in chains)
    return posterior_table(priors, estimates, support_columns(priors, readings, forest, belief), forest, log)
