"""Each way of inference against the distribution of docs/joint-model.md, summed state by state."""

import numpy as np
import pytest
from joint.small_problems import ROWS, enumerate_posterior, problem, ring

from mzbayes.models.joint.sampler import crossover, enumeration, guide, moves, swaps
from mzbayes.models.joint.sampler.forest import build_forest
from mzbayes.models.joint.sampler.messages import pass_messages
from mzbayes.models.joint.sampler.presence import Presence
from mzbayes.models.joint.sampler.readings import unfold_readings
from mzbayes.runlog import RunLog
from mzbayes.sampling import sample_posterior
from mzbayes.settings.sample import SampleSettings

CASES = [(1, 0.5), (2, 2.0), (3, 12.0), (4, 25.0)]


@pytest.fixture
def never_enumerate(monkeypatch):
    monkeypatch.setattr(enumeration, "MOST_STATES", 1)


@pytest.mark.parametrize(("seed", "strength"), CASES)
def test_a_small_problem_is_solved_exactly(monkeypatch, seed, strength):
    monkeypatch.setattr(enumeration, "MOST_STATES", 10_000)
    priors, links = problem(seed, strength)
    posterior = sample_posterior(priors, links, SampleSettings(iterations=10), log := RunLog())
    np.testing.assert_allclose(posterior["probability"], enumerate_posterior(priors, links), atol=3e-4)
    assert log.diagnostics["effort"]["features_solved_exactly"] == 5
    assert (posterior["mc_error"] == 0).all()


@pytest.mark.parametrize(("seed", "strength"), CASES)
def test_sampler_agrees_with_enumeration(never_enumerate, seed, strength):
    """With strong links, changing one feature at a time would never leave the first family that forms."""
    priors, links = problem(seed, strength)
    posterior = sample_posterior(priors, links, SampleSettings(iterations=400_000), log := RunLog())
    np.testing.assert_allclose(posterior["probability"], enumerate_posterior(priors, links), atol=0.007)
    assert log.diagnostics["effort"]["features_solved_exactly"] == 0


def test_one_chain_crosses_between_two_ways_of_pairing_a_ladder(never_enumerate):
    """Any way between the two leads through states that are e^12 times less probable."""
    priors, links = problem(3, 12.0, ring(8))
    links.loc[links["kind"] == "adduct", "weight"] = np.exp(12.0) * np.resize([1.0, 1.2], 8)
    exact = enumerate_posterior(priors, links)
    assert 0.1 < exact[0] < 0.9
    posterior = sample_posterior(priors, links, SampleSettings(iterations=100_000, chains=1))
    np.testing.assert_allclose(posterior["probability"], exact, atol=0.03)


def test_the_monte_carlo_error_is_the_spread_between_seeds(never_enumerate):
    priors, links = problem(2, 2.0)
    exact = enumerate_posterior(priors, links)
    runs = [sample_posterior(priors, links, SampleSettings(seed=seed)) for seed in range(40)]
    missed = np.array([run["probability"] - exact for run in runs])
    stated = np.sqrt(np.mean([run["mc_error"] ** 2 for run in runs], axis=0))
    ratios = (np.sqrt((missed**2).mean(axis=0)) / stated)[exact > 0.02]
    assert 0.7 < np.median(ratios) < 1.3
    assert ratios.max() < 1.6
    # Stopping by the error must not favour one answer.
    assert np.abs(missed.mean(axis=0)).max() < 0.012


@pytest.mark.parametrize("move", ["family", "swap", "crossover", "crossover with links given up"])
def test_each_move_keeps_the_distribution(move, monkeypatch):
    """The move is made far more often than the one that does the counting, so a bias in it would show."""
    priors, links = problem(5, 1.0)
    presence = Presence.of(priors, links)
    readings = unfold_readings(priors, links, presence)
    forest, reading = build_forest(priors, presence, readings)
    messages = pass_messages(forest, 6)[0]
    if "given up" in move:
        monkeypatch.setattr(guide, "PLAUSIBLE", 0.08)
    # A guide that is far off must cost only time.
    messages.claim_gain[:] *= np.random.default_rng(1).lognormal(0, 0.7, len(messages.claim_gain))
    simpler, rivals = guide.build_guide(forest, messages), swaps.find_rivals(forest, messages.belief)
    assert (simpler.node_state < 0).any() or "given up" not in move
    state, offer, totals = moves.all_unknown(forest), crossover.no_offer(forest), np.zeros(len(reading))
    sweeps, changes, turn, random = 2500, 0, 0, np.random.default_rng(0)
    for _ in range(sweeps):
        for feature in range(5):
            before = state.label.copy()
            for other in ((feature + step) % 5 for step in range(3)):
                if move == "family":
                    moves.redraw_family(forest, state, random, other)
                elif move == "swap":
                    swaps.swap_isomers(forest, rivals, state, random, other)
                else:
                    crossover.cross_over(forest, simpler, offer, state, random, other, turn := turn + 1)
            changes += (state.label != before).any()
            moves.redraw_branch(forest, state, random, feature, totals)
    assert changes > sweeps / 10
    estimate = np.bincount(readings.row[reading], totals, len(priors)) / sweeps
    np.testing.assert_allclose(estimate, enumerate_posterior(priors, links), atol=0.025)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("negligible", [0.05, 0.3])
def test_pruning_loses_no_more_than_it_says(seed, negligible):
    """Without the link to it, a candidate that may also lead has one reading, as the others have."""
    priors, links = problem(seed, -1.0, [(*row[:4], None) if row[3] else row for row in ROWS])
    priors["evidence_molecule"] *= 2.5
    presence, exact = Presence.of(priors, links), enumerate_posterior(priors, links)
    readings = unfold_readings(priors, links, presence, negligible)
    dropped = ~priors["candidate"].isin(readings.row)
    assert dropped.sum() >= 3
    assert exact[dropped].max() < negligible
    assert ((exact * dropped).groupby(priors["feature_id"]).sum() <= readings.lost + 1e-12).all()


def test_propagation_is_exact_without_loops_and_needs_no_seed():
    rows = [row for row in ROWS if row[0] in ("f1", "f3") and row[1] != "D"]
    priors, links = problem(1, 1.0, [row for row in rows if row[1] != "B"])
    one, other = (
        sample_posterior(priors, links, SampleSettings(inference="propagation", seed=seed)) for seed in (1, 2)
    )
    np.testing.assert_allclose(one["probability"], enumerate_posterior(priors, links), atol=2e-3)
    assert one.equals(other)
    assert one["mc_error"].isna().all()
