"""The sampler against sums over every state of the generative model."""

from itertools import product

import numpy as np
import pytest
from scipy.special import beta

from mzbayes.pathways.model import Bins, Memberships, build_model
from mzbayes.pathways.sampler import sample_activity
from mzbayes.settings.pathways import PathwaySettings


def enumerated(members, bins, mu, gamma, active_share=None, background=0.0):
    """Equations 1 to 4 as they stand: neither presence nor anything else is summed out by algebra."""
    pathways, compounds = members.shape
    presence = np.array(list(product((0, 1), repeat=compounds)))
    undetected = (1 - gamma) ** (presence @ np.eye(len(bins.if_missed))[bins.of_compound])
    likelihood = (bins.if_missed * undetected + bins.if_detected * (1 - undetected)).prod(axis=1)
    activity = np.array(list(product((0, 1), repeat=pathways)))
    on = activity.sum(axis=1)
    if active_share is None:
        prior = beta(1 + on, 1 + pathways - on)
    else:
        prior = active_share**on * (1 - active_share) ** (pathways - on)
    made = 1 - (1 - background) * (1 - mu) ** (activity @ members)
    joint = (
        np.where(presence[None], made[:, None], 1 - made[:, None]).prod(axis=2) * prior[:, None] * likelihood
    )
    joint /= joint.sum()
    return joint.sum(axis=1) @ activity, joint.sum(axis=0) @ presence


def sampled(members, bins, settings=None, **parameters):
    model = build_model(Memberships(*np.nonzero(members), len(members)), bins, **parameters)
    return sample_activity(model, settings or PathwaySettings())


def random_problem(seed, soft):
    random = np.random.default_rng(seed)
    members = random.random((7, 11)) < 0.3
    members[random.integers(7, size=11), np.arange(11)] = True
    seen = random.choice([0, 1, 1, np.nan], 7)
    likelihoods = random.uniform(0.01, 3, (2, 7)) if soft else (1.0 * (seen != 1), 1.0 * (seen != 0))
    return members.astype(int), Bins(random.permutation(11) % 7, *likelihoods)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("soft", "parameters"),
    [
        (False, {"mu": 0.5, "gamma": 0.9}),
        (False, {"mu": 0.5, "gamma": 0.9, "background": 1e-9}),
        (False, {"mu": 0.25, "gamma": 1.0, "active_share": 0.2}),
        (True, {"mu": 0.7, "gamma": 0.6, "background": 0.05}),
    ],
)
def test_pathways_and_compounds_agree_with_enumeration(seed, soft, parameters, monkeypatch):
    monkeypatch.setattr("mzbayes.pathways.sampler.TARGET_ERROR", 0.003)
    members, bins = random_problem(seed, soft)
    activity, presence = enumerated(members, bins, **parameters)
    posterior = sampled(members, bins, **parameters)
    assert posterior.activity == pytest.approx(activity, abs=0.01)
    assert posterior.presence == pytest.approx(presence, abs=0.01)


def rival_explanations():
    """Two observed masses, explained by pathway 0 alone or by 1 and 2 together, at a high cost either way."""
    members = np.zeros((3, 2 + 81), dtype=int)
    members[0, :2] = members[1, 0] = members[2, 1] = 1
    members[0, 2:43] = members[1, 43:63] = members[2, 63:] = 1
    seen = (np.arange(83) < 2).astype(float)
    return members, Bins(np.arange(83), 1 - seen, seen)


@pytest.mark.parametrize("seed", range(3))
def test_modes_that_gibbs_steps_cannot_leave_get_their_weights(seed):
    posterior = sampled(
        *rival_explanations(), PathwaySettings(seed=seed), mu=0.5, gamma=0.9, active_share=0.5
    )
    alone = 0.55 / (1 + 0.55)  # It has one more missing compound than the pair.
    assert posterior.activity == pytest.approx([alone, 1 - alone, 1 - alone], abs=0.06)
    assert posterior.diagnostics["converged"]


def test_a_run_cut_short_says_so():
    settings = PathwaySettings(pathway_sweeps=100)
    posterior = sampled(*rival_explanations(), settings, mu=0.5, gamma=0.9, active_share=0.5)
    assert posterior.diagnostics["sweeps"] == 100
    assert not posterior.diagnostics["converged"]
