"""IPA's prior: mass error, prior knowledge and retention ranges."""

import numpy as np

from mzbayes.arrays import Floats
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.organisms import ANY, check_organism, has_organism
from mzbayes.models.shared.problem import Problem
from mzbayes.runlog import RunLog
from mzbayes.settings.priors import PriorSettings
from mzbayes.tables.candidates import IMPOSSIBLE, is_unexplained


def evidence(problem: Problem, settings: PriorSettings, log: RunLog) -> dict[str, Floats]:
    unknown_ppm = problem.ppm if settings.unknown_ppm is None else settings.unknown_ppm
    errors = np.where(is_unexplained(problem.candidates), unknown_ppm, problem.candidates["ppm_error"])
    mass = problem.gaussian(errors) - problem.gaussian(np.array(unknown_ppm))
    outside = problem.outside_retention_range()
    return {
        "evidence_mass": mass.clip(IMPOSSIBLE, -IMPOSSIBLE),
        "evidence_knowledge": np.maximum(problem.log_knowledge(), IMPOSSIBLE),
        "evidence_organism": _organism(problem, settings),
        "evidence_retention_range": np.where(outside, np.log(settings.outside_range_factor), 0.0),
    }


def _organism(problem: Problem, settings: PriorSettings) -> Floats:
    tag = check_organism(problem.database, settings.organism)
    if tag == ANY:
        return np.zeros(len(problem.candidates))
    native = has_organism(with_builtin_knowledge(problem.database).compounds["organisms"], tag)
    return problem.per_candidate(np.where(native, 0.0, np.log(settings.other_organism_factor)), 0.0)
