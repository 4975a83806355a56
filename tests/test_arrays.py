import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats
from scipy.sparse.csgraph import connected_components

from mzbayes.arrays import among, components, pairs_equal
from mzbayes.errors import InputError
from mzbayes.statistics.significance import benjamini_hochberg, beta_binomial_at_most, hypergeometric_tail


@pytest.mark.parametrize("links", [0, 150, 600])
def test_components_are_scipys(links):
    one, other = np.random.default_rng(links).integers(300, size=(2, links))
    graph = sparse.coo_array((np.ones(links), (one, other)), shape=(300, 300))
    assert components(300, one, other).tolist() == connected_components(graph, directed=False)[1].tolist()


def test_among_is_isin():
    texts = pd.Series(["b", "", "z", "a", "z"], dtype=str)
    for known in (pd.Series(["a", "b", "a"], dtype=str), pd.Series([], dtype=str)):
        assert among(texts, known).tolist() == texts.isin(known).tolist()


def test_a_join_of_all_with_all_is_refused_before_it_fills_the_memory():
    with pytest.raises(InputError, match="400,000,000 pairs"):
        pairs_equal(np.zeros(20_000, int), np.zeros(20_000, int))


def test_tail_probabilities_are_scipys():
    random = np.random.default_rng(0)
    drawn = random.integers(0, 400, 200)
    hits = random.integers(0, np.minimum(drawn, 300) + 1)
    expected = stats.hypergeom.sf(hits - 1, 500, 300, drawn)
    np.testing.assert_allclose(hypergeometric_tail(hits, drawn, 300, 500), expected, rtol=1e-8)
    alpha, beta = random.lognormal(0, 2, (2, 200))
    expected = stats.betabinom.cdf(hits, drawn, alpha, beta)
    np.testing.assert_allclose(beta_binomial_at_most(hits, drawn, alpha, beta), expected, rtol=1e-7)
    p_values = random.random(50) ** 3
    adjusted = benjamini_hochberg(np.append(np.nan, p_values))
    np.testing.assert_allclose(adjusted, np.append(np.nan, stats.false_discovery_control(p_values)))
