"""IPA's prior: mass error, prior knowledge and retention ranges."""

import numpy as np

from mzbayes.arrays import Floats
from mzbayes.candidates import IMPOSSIBLE
from mzbayes.database.organisms import ANY, check_organism, has_organism
from mzbayes.priors.table import Problem
from mzbayes.runlog import RunLog
from mzbayes.settings.priors import PriorSettings


def evidence(problem: Problem, settings: PriorSettings, log: RunLog) -> dict[str, Floats]:
    unknown_ppm = problem.ppm if settings.unknown_ppm is None else settings.unknown_ppm
    errors = problem.candidates["ppm_error"].fillna(unknown_ppm).to_numpy()
    mass = gaussian(errors, problem.ppm) - gaussian(np.array(unknown_ppm), problem.ppm)
    outside = problem.outside_retention_range()
    return {
        "evidence_mass": mass.clip(IMPOSSIBLE, -IMPOSSIBLE),
        "evidence_knowledge": np.maximum(problem.log_knowledge(), IMPOSSIBLE),
        "evidence_organism": _organism(problem, settings),
        "evidence_retention_range": np.where(outside, np.log(settings.outside_range_factor), 0.0),
    }


def gaussian(errors: Floats, ppm: float) -> Floats:
    """ln of the likelihood of errors in ppm, where the accuracy is two standard deviations."""
    return -0.5 * (errors / (ppm / 2)) ** 2


def _organism(problem: Problem, settings: PriorSettings) -> Floats:
    tag = check_organism(problem.database, settings.organism)
    if tag == ANY:
        return np.zeros(len(problem.candidates))
    from mzbayes.database.knowledge import with_builtin_knowledge

    native = has_organism(with_builtin_knowledge(problem.database).compounds["organisms"], tag)
    return problem.per_candidate(np.where(native, 0.0, np.log(settings.other_organism_factor)), 0.0)
