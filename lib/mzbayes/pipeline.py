"""The stages from `match` to `rank` in one process, with the same results as one by one."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from mzbayes.connectivity import connect_candidates
from mzbayes.database.model import Database
from mzbayes.database.organisms import check_organism
from mzbayes.matching import match_features
from mzbayes.priors import compute_priors
from mzbayes.priors.retention import RetentionInputs, predict_retention
from mzbayes.priors.spectra import Spectrum, score_spectra
from mzbayes.results.rank import rank_candidates
from mzbayes.runlog import RunLog
from mzbayes.sampling import sample_posterior
from mzbayes.settings.annotate import PassSettings
from mzbayes.settings.connect import ConnectSettings
from mzbayes.settings.match import MatchSettings
from mzbayes.settings.priors import PriorSettings
from mzbayes.settings.rank import RankSettings
from mzbayes.settings.retention import RetentionSettings
from mzbayes.settings.sample import SampleSettings
from mzbayes.settings.spectra import SpectraSettings

# Models that learn from a first pass, and those for which retention does so by default.
TWO_PASS_MODELS = ("joint",)
SELF_TRAINING_MODELS = ("joint",)


@dataclass(frozen=True)
class Plan:
    """The settings of each stage."""

    match: MatchSettings
    retention: RetentionSettings = field(default_factory=RetentionSettings)
    spectra: SpectraSettings = field(default_factory=SpectraSettings)
    priors: PriorSettings = field(default_factory=PriorSettings)
    connect: ConnectSettings = field(default_factory=ConnectSettings)
    sample: SampleSettings = field(default_factory=SampleSettings)
    rank: RankSettings = field(default_factory=RankSettings)
    passes: PassSettings = field(default_factory=PassSettings)

    @property
    def self_trained(self) -> bool:
        choice = self.passes.self_trained_retention
        return self.match.model in SELF_TRAINING_MODELS if choice == "auto" else choice == "yes"


@dataclass(frozen=True)
class Evidence:
    """What the user knows besides the feature table."""

    identities: pd.DataFrame | None = None
    retention: RetentionInputs | None = None
    spectra: Iterable[Spectrum] | None = None
    library: Iterable[Spectrum] = ()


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
    log.used("annotate", plan.passes)
    first_pass = None
    if plan.self_trained or plan.match.model in TWO_PASS_MODELS:
        first_pass = _first_pass(features, database, plan, evidence.identities)
    return rank_candidates(_posterior(features, database, plan, evidence, first_pass, log), plan.rank, log)


def _first_pass(
    features: pd.DataFrame, database: Database, plan: Plan, identities: pd.DataFrame | None
) -> pd.DataFrame:
    """Rankings from one short chain, without retention or spectra. It keeps no log: it is only a draft."""
    candidates = match_features(features, database, plan.match)
    priors = compute_priors(candidates, features, database, plan.priors, identities=identities)
    links = connect_candidates(candidates, features, database, plan.connect)
    # Not the user's seed: chains with other seeds are to sample the same distribution, and can be pooled.
    short = SampleSettings(chains=1, iterations=plan.passes.first_pass_iterations)
    return rank_candidates(sample_posterior(priors, links, short), plan.rank)[0]


def _posterior(
    features: pd.DataFrame,
    database: Database,
    plan: Plan,
    evidence: Evidence,
    first_pass: pd.DataFrame | None,
    log: RunLog,
) -> pd.DataFrame:
    candidates = match_features(features, database, plan.match, first_pass, log)
    training = first_pass if plan.self_trained else None
    retention = predict_retention(candidates, database, plan.retention, evidence.retention, training, log)
    spectra = None
    if evidence.spectra is not None:
        spectra = score_spectra(candidates, evidence.spectra, evidence.library, database, plan.spectra, log)
    priors = compute_priors(
        candidates, features, database, plan.priors, retention, spectra, evidence.identities, log
    )
    links = connect_candidates(candidates, features, database, plan.connect, log)
    return sample_posterior(priors, links, plan.sample, log)
