"""From priors and links to the posterior."""

import numpy as np
import pandas as pd

from mzbayes.models.joint.columns import FROM_MATCH, FROM_PRIORS, require
from mzbayes.models.joint.sampler.chain import FamilyChain
from mzbayes.models.joint.sampler.forest import build_forest
from mzbayes.models.joint.sampler.readings import unfold_readings
from mzbayes.models.joint.sampler.support import support_columns
from mzbayes.models.shared.chains import run_chains
from mzbayes.models.shared.posterior import posterior_table
from mzbayes.runlog import RunLog
from mzbayes.settings.sample import SampleSettings


def sample(priors: pd.DataFrame, links: pd.DataFrame, settings: SampleSettings, log: RunLog) -> pd.DataFrame:
    require(priors, "leading", *FROM_PRIORS)
    readings = unfold_readings(priors, links)
    forest = build_forest(priors, links, readings)
    chains, estimates = run_chains(
        lambda random: FamilyChain(forest, readings, random), len(priors), settings
    )
    belief = np.sum([chain.reading_sums for chain in chains], axis=0) / sum(chain.counted for chain in chains)
    del chains
    support = support_columns(priors, readings, forest, belief)
    return posterior_table(
        priors.drop(columns=[*FROM_MATCH, *FROM_PRIORS], errors="ignore"), estimates, support, forest, log
    )
