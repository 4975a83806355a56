import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.covariance import shrunk_covariance

from mzbayes.runlog import RunLog
from mzbayes.settings.correlate import CorrelateSettings
from mzbayes.statistics import correlate_features
from mzbayes.statistics.correlation import correlate_rows, partial_correlations
from mzbayes.statistics.significance import benjamini_hochberg


def pairs_of(table):
    return set(zip(table["source_id"], table["target_id"], strict=True))


def planted(random, pairs, others, samples, strength):
    """Rows 2k and 2k + 1 are correlated; all else is independent."""
    values = random.normal(size=(2 * pairs + others, samples))
    first, second = slice(0, 2 * pairs, 2), slice(1, 2 * pairs, 2)
    values[second] = strength * values[first] + np.sqrt(1 - strength**2) * values[second]
    return values + 20, {(f"f{2 * k}", f"f{2 * k + 1}") for k in range(pairs)}


@pytest.mark.parametrize("gaps", [0, 0.25])
@pytest.mark.parametrize(
    ("method", "reference"), [("pearson", stats.pearsonr), ("spearman", stats.spearmanr)]
)
def test_correlations_match_scipy_on_the_samples_that_a_pair_shares(method, reference, gaps):
    random = np.random.default_rng(1)
    values = random.normal(20, 2, (12, 25)).round(0 if method == "spearman" else 9)
    values[random.random(values.shape) < gaps] = np.nan
    found = correlate_rows(values, method)
    for pair, (a, b) in enumerate(itertools.combinations(values, 2)):
        shared = ~np.isnan(a + b)
        expected = reference(a[shared], b[shared])
        assert found.samples[pair] == shared.sum()
        assert found.coefficients[pair] == pytest.approx(expected.statistic, abs=1e-10)
        if method == "pearson":
            assert found.p_values[pair] == pytest.approx(expected.pvalue, rel=1e-6)


def test_spearman_p_values_follow_the_exact_distribution():
    """They may err on the safe side. scipy's t-test, which errs on the other, is no reference."""
    orders = np.array(list(itertools.permutations(range(9))))
    null = np.abs(1 - 6 * ((orders - np.arange(9)) ** 2).sum(axis=1) / (9**3 - 9))
    for target in (0.5, 0.7, 0.85, 0.9):
        nearest = np.abs(null - target).argmin()
        found = correlate_rows(np.array([np.arange(9), orders[nearest]], float), "spearman")
        mid_p = np.mean([null > null[nearest] + 1e-9, null > null[nearest] - 1e-9])
        assert 0.95 * mid_p < found.p_values[0] < 1.5 * mid_p


@pytest.mark.parametrize("shape", [(8, 40), (60, 12)])
def test_partial_correlations_match_the_published_formulas(shape):
    values, _ = planted(np.random.default_rng(2), 4, shape[0] - 8, shape[1], 0.9)
    rows, n = values.shape
    scores = stats.zscore(values, axis=1, ddof=1)
    products = np.array([scores[i] * scores[j] for i, j in itertools.combinations(range(rows), 2)])
    variances = n / (n - 1) ** 3 * ((products - products.mean(axis=1, keepdims=True)) ** 2).sum(axis=1)
    shrinkage = variances.sum() / ((products.sum(axis=1) / (n - 1)) ** 2).sum()
    precision = np.linalg.inv(shrunk_covariance(np.corrcoef(values), shrinkage))
    expected = -precision / np.sqrt(np.outer(np.diag(precision), np.diag(precision)))
    matrix, used = partial_correlations(values)
    assert 0 < used == pytest.approx(shrinkage)
    np.testing.assert_allclose(matrix, expected, atol=1e-10)


def test_partial_correlation_drops_the_indirect_edge(features_of):
    noise = np.random.default_rng(3).normal(size=(3, 150))
    features = features_of(20 + np.cumsum(noise * [[1], [0.7], [0.7]], axis=0))
    chain = {("f0", "f1"), ("f1", "f2")}
    assert pairs_of(correlate_features(features, CorrelateSettings())) == chain | {("f0", "f2")}
    assert pairs_of(correlate_features(features, CorrelateSettings(correlation="partial"))) == chain


def test_q_values_match_scipy_and_skip_what_was_not_tested():
    p_values = np.random.default_rng(4).random(200) ** 4
    adjusted = benjamini_hochberg(np.append(p_values, np.nan))
    np.testing.assert_allclose(adjusted[:-1], stats.false_discovery_control(p_values))
    assert np.isnan(adjusted[-1])


@pytest.mark.parametrize("gaps", [0, 0.1])
@pytest.mark.parametrize("method", ["pearson", "spearman", "partial"])
def test_planted_edges_are_recovered_at_the_stated_rate(features_of, method, gaps):
    """With three times as many features as samples."""
    random, false_shares, recalls = np.random.default_rng(5), [], []
    settings = CorrelateSettings(correlation=method, fdr=0.1, min_correlation=0)
    for _ in range(20):
        values, truth = planted(random, 30, 60, 40, 0.85)
        values[random.random(values.shape) < gaps] = np.nan
        found = pairs_of(correlate_features(features_of(values), settings))
        false_shares.append(len(found - truth) / len(found))
        recalls.append(len(found & truth) / len(truth))
    assert np.mean(recalls) > 0.9
    assert 0.02 < np.mean(false_shares) < 0.1 + 2 * stats.sem(false_shares)


def two_groups(size):
    names = [f"s{n}" for n in range(2 * size)]
    return pd.DataFrame({"sample": names, "group": ["WT"] * size + ["KO"] * size, "role": "sample"})


def test_an_edge_of_one_group_is_reported_as_differing(features_of):
    random = np.random.default_rng(6)
    coupled, _ = planted(random, 2, 16, 30, 0.95)
    loosened, _ = planted(random, 1, 18, 30, 0.95)
    table = correlate_features(
        features_of(np.hstack([coupled, loosened])), CorrelateSettings(), samples=two_groups(30)
    )
    assert pairs_of(table[table["differs"] == 1]) == {("f2", "f3")}
    assert pairs_of(table[table["significant_WT"] == 1]) == {("f0", "f1"), ("f2", "f3")}
    assert pairs_of(table[table["significant_KO"] == 1]) == {("f0", "f1")}


def test_outliers_in_one_sample_are_not_taken_for_differences(features_of):
    values = np.random.default_rng(7).normal(20, 0.3, (40, 28))
    values[:20, 3] -= 8
    table = correlate_features(features_of(values), CorrelateSettings(), samples=two_groups(14))
    assert table["significant_WT"].sum() > 100
    assert table["differs"].sum() == 0


@pytest.mark.parametrize("method", ["pearson", "spearman", "partial"])
def test_constant_empty_and_zero_rows_give_no_edges(features_of, method):
    values, truth = planted(np.random.default_rng(8), 1, 4, 30, 0.99)
    values[2], values[3], values[4], values[5, 3:] = 7, np.nan, -np.inf, np.nan
    assert pairs_of(correlate_features(features_of(values), CorrelateSettings(correlation=method))) == truth


def test_too_few_samples_are_said_to_be_skipped(features_of):
    log = RunLog()
    assert correlate_features(features_of(np.ones((3, 1))), CorrelateSettings(), log=log).empty
    assert "skipped" in log.warnings[0]


def test_one_feature_stands_for_each_compound_up_to_the_limit(features_of, rankings_of):
    random = np.random.default_rng(9)
    features = features_of(20 + random.normal(size=20) + random.normal(0, 0.1, (5, 20)))
    rankings = rankings_of(
        ("f0", "a", 0.99, "[M+Na]+", "", "f1"),
        ("f1", "a", 0.9),
        ("f2", "b", 0.8),
        ("f3", "c", 0.6),
        ("f4", "d", 0.01),
    )

    def covered(log=None, **options):
        table = correlate_features(features, CorrelateSettings(**options), rankings=rankings, log=log)
        return set(table["source_id"]) | set(table["target_id"])

    log = RunLog()
    assert covered() == {"f1", "f2", "f3"}
    assert covered(log, max_correlated=2) == {"f1", "f2"}
    assert "2 of 3" in log.warnings[0]
    assert len(covered(correlate_among="features")) == 5
