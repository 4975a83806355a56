"""The sampler against the exact stationary distribution of its update, and its chains."""

import itertools
import sys

import numpy as np
import pytest

from mzbayes.errors import InputError
from mzbayes.models.shared.chains import map_chains
from mzbayes.models.shared.diagnostics import ChainEstimate, diagnose, effective_size, rhat
from mzbayes.runlog import RunLog
from mzbayes.sampling import sample_posterior
from mzbayes.settings.sample import SampleSettings

# Two isomers that an isomerase joins, both seen twice, and a product of one of them.
COMPOUNDS = """id,name,formula,reactions
    one,One,C5H9NO4,R1;R2
    two,Two,C5H9NO4,R2
    product,Product,C5H10N2O3,R1
    other,Other,C5H10N2O3,"""
IPA_TABLE = """id,mz,rt,s1
    main,148.0607,60,1e6
    heavy,149.0641,60,5.6e4
    sodium,170.0428,61,2e5
    later,148.0610,200,1e6
    amide,147.0769,300,1e6"""
PROBMETAB_TABLE = """id,mz,rt,s1
    main,148.0607,60,1e6
    later,148.0610,200,1e6
    amide,147.0769,300,1e6
    amide_again,147.0763,400,1e6"""
DELTAS = {"adduct": 0.3, "isotope": 0.1, "reaction": 0.5}


def link_matrices(priors, links):
    matrices = {kind: np.zeros((len(priors), len(priors))) for kind in DELTAS}
    main = priors[priors["main_ion"] == 1]
    for link in links.itertuples():
        ends = [[link.source], [link.target]]
        if link.kind == "reaction":
            ends = [main.index[main["compound_id"] == name] for name in (link.source_id, link.target_id)]
        for one, other in itertools.product(*ends):
            matrices[link.kind][one, other] = matrices[link.kind][other, one] = 1
    return matrices


def exact_marginals(priors, links):
    """Of sweeps in random order. The conditionals come from no joint distribution, so the order matters."""
    matrices = link_matrices(priors, links)
    choices = [list(rows.index) for _, rows in priors.groupby("feature_id", sort=False)]
    states = {state: number for number, state in enumerate(itertools.product(*choices))}
    steps = np.zeros((len(choices), len(states), len(states)))
    for (feature, rows), (state, number) in itertools.product(enumerate(choices), states.items()):
        before, after = state[:feature], state[feature + 1 :]
        weights = priors["prior"].to_numpy()[rows]
        for kind, delta in DELTAS.items():
            weights = weights * (matrices[kind][np.ix_(rows, before + after)].sum(axis=1) + delta)
        steps[feature, number, [states[*before, row, *after] for row in rows]] = weights / weights.sum()
    orders = list(itertools.permutations(steps))
    sweep = sum(np.linalg.multi_dot(order) for order in orders) / len(orders)
    stationary = np.linalg.matrix_power(sweep, 4096)[0]
    return np.array(
        [sum(stationary[n] for state, n in states.items() if row in state) for row in priors.index]
    )


@pytest.mark.parametrize(
    ("table", "options", "kinds"),
    [
        (IPA_TABLE, {"model": "ipa"}, {"adduct", "isotope", "reaction"}),
        (PROBMETAB_TABLE, {"model": "probmetab"}, {"reaction"}),
        (PROBMETAB_TABLE, {"model": "probmetab", "unknown_ppm": 3}, {"reaction"}),
    ],
)
def test_agrees_with_the_exact_stationary_distribution(problem, table, options, kinds):
    built = problem(table, COMPOUNDS, **options)
    assert set(built.links["kind"]) == kinds
    settings = SampleSettings(iterations=100_000, delta_adduct=0.3, delta_isotope=0.1, delta_biochemical=0.5)
    sampled = sample_posterior(built.priors, built.links, settings)["probability"]
    exact = exact_marginals(built.priors, built.links)
    assert np.abs(exact - built.priors["prior"]).max() > 0.15
    assert np.abs(sampled - exact).max() < 0.006


def test_without_links_the_posterior_is_the_prior(problem):
    built = problem(IPA_TABLE, COMPOUNDS, adduct_links="none", isotope_links=False, biochemical_links="none")
    posterior = sample_posterior(built.priors, built.links, SampleSettings(iterations=10))
    assert posterior["probability"].to_numpy() == pytest.approx(built.priors["prior"].to_numpy())


def test_a_chain_depends_only_on_the_seed_and_its_number(problem):
    built = problem(IPA_TABLE, COMPOUNDS)

    def run(**options):
        return sample_posterior(built.priors, built.links, SampleSettings(iterations=100, **options))

    together = run(threads=1)
    assert together.equals(run(threads=3))
    assert together["chain_1_3"].equals(run(first_chain=3, chains=1)["chain_1_3"])
    assert not together["chain_1_3"].equals(together["chain_1_4"])
    assert not together["chain_1_1"].equals(run(seed=2)["chain_2_1"])


def test_chains_stuck_in_different_modes_are_reported(problem):
    built = problem(IPA_TABLE, COMPOUNDS, biochemical_links="none")
    for delta, disagree in ((1e-6, True), (1.0, False)):
        log = RunLog()
        settings = SampleSettings(chains=12, delta_adduct=delta, delta_isotope=delta)
        sample_posterior(built.priors, built.links, settings, log)
        assert any("Not converged" in warning for warning in log.warnings) == disagree
        assert (log.diagnostics["sample"]["rhat_max"] > 1.05) == disagree


def test_diagnostics_of_known_chains():
    certain, coin = np.array([1.0, 0.0]), np.array([0.5, 0.5])
    assert rhat([certain, certain]).tolist() == [1, 1]
    assert rhat([certain, certain[::-1]]).min() > 10
    independent = ChainEstimate("chain", coin, coin, coin * coin / 1000)
    assert effective_size([independent] * 4) == pytest.approx(4000)
    log = RunLog()
    diagnose([ChainEstimate("drifting", coin, certain, coin / 100)], np.array([0, 2]), log)
    assert log.diagnostics["agreement"] == {"largest_gap": 1, "features_disputed": 1}


def test_links_of_another_problem_are_refused(problem):
    small, large = problem(PROBMETAB_TABLE, COMPOUNDS), problem(IPA_TABLE, COMPOUNDS)
    with pytest.raises(InputError, match="not those of these priors"):
        sample_posterior(small.priors, large.links, SampleSettings())
    with pytest.raises(InputError, match="filtered or sorted"):
        sample_posterior(large.priors.iloc[1:], large.links, SampleSettings())


@pytest.mark.parametrize("terminal", [True, False])
def test_the_progress_bar_shows_only_on_a_terminal(capsys, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    map_chains(lambda number, random, progress: progress(5), [1, 2], seed=1, threads=1, sweeps=5)
    assert ("Sampling" in capsys.readouterr().err) == terminal
