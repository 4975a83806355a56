"""The joint model's sampler."""

import numpy as np
import pandas as pd

from mzbayes.priors.joint.columns import WORKING_COLUMNS
from mzbayes.runlog import RunLog
from mzbayes.sampling.chains import run_chains
from mzbayes.sampling.joint.chain import FamilyChain
from mzbayes.sampling.joint.forest import build_forest
from mzbayes.sampling.joint.readings import unfold_readings
from mzbayes.sampling.joint.support import support_columns
from mzbayes.sampling.posterior import posterior_table
from mzbayes.settings.sample import SampleSettings


def sample(priors: pd.DataFrame, links: pd.DataFrame, settings: SampleSettings, log: RunLog) -> pd.DataFrame:
    readings = unfold_readings(priors, links)
    forest = build_forest(priors, links, readings)
    chains, estimates = run_chains(
        lambda random: FamilyChain(forest, readings, random), len(priors), settings
    )
    belief = np.sum([chain.reading_sums for chain in chains], axis=0) / sum(chain.counted for chain in chains)
    del chains
    support = support_columns(priors, readings, forest, belief)
    return posterior_table(
        priors.drop(columns=list(WORKING_COLUMNS), errors="ignore"), estimates, support, forest, log
    )
