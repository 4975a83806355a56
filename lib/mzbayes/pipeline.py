"""The stages from `match` to `rank` in one process, with the same results as one by one."""

from dataclasses import dataclass, field

import pandas as pd

from mzbayes.connectivity import connect_candidates
from mzbayes.database.model import Database
from mzbayes.database.organisms import check_organism
from mzbayes.matching import match_features
from mzbayes.priors import compute_priors
from mzbayes.results.rank import rank_candidates
from mzbayes.runlog import RunLog
from mzbayes.sampling import sample_posterior
from mzbayes.settings.connect import ConnectSettings
from mzbayes.settings.match import MatchSettings
from mzbayes.settings.priors import PriorSettings
from mzbayes.settings.rank import RankSettings
from mzbayes.settings.sample import SampleSettings


@dataclass(frozen=True)
class Plan:
    """The settings of each stage."""

    match: MatchSettings
    priors: PriorSettings = field(default_factory=PriorSettings)
    connect: ConnectSettings = field(default_factory=ConnectSettings)
    sample: SampleSettings = field(default_factory=SampleSettings)
    rank: RankSettings = field(default_factory=RankSettings)


@dataclass(frozen=True)
class Evidence:
    """What the user knows besides the feature table."""

    identities: pd.DataFrame | None = None


def annotate(
    features: pd.DataFrame,
    database: Database,
    plan: Plan,
    evidence: Evidence | None = None,
    log: RunLog | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rankings and the annotations of a feature table."""
    log, evidence = log or RunLog(), evidence or Evidence()
    check_organism(database, plan.priors.organism)
    candidates = match_features(features, database, plan.match, log=log)
    priors = compute_priors(
        candidates, features, database, plan.priors, identities=evidence.identities, log=log
    )
    links = connect_candidates(candidates, features, database, plan.connect, log)
    return rank_candidates(sample_posterior(priors, links, plan.sample, log), plan.rank, log)
