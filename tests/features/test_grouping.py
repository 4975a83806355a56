import numpy as np
import pandas as pd
import pytest

from mzbayes.features.correlation import log_profiles, pair_correlations


def families(times, profiles, **columns):
    """Features at these times, where equal numbers in `profiles` vary together over 12 samples."""
    rng = np.random.default_rng(3)
    levels = rng.normal(12, 1, (max(profiles) + 1, 12))[profiles] - np.arange(len(times))[:, None] / 2
    samples = pd.DataFrame(np.exp(levels + rng.normal(0, 0.05, levels.shape))).add_prefix("s")
    ids = [f"f{number}" for number in range(len(times))]
    return pd.DataFrame({"id": ids, "mz": rng.uniform(80, 900, len(times)), "rt": times, **columns}).join(
        samples
    )


def groups(read, table, **options):
    features, _ = read(table.to_csv(index=False), **options)
    return sorted(map(sorted, features.groupby("group")["id"].agg(list)))


def test_a_group_needs_both_time_and_correlation(read):
    table = families([600, 601, 600.5, 599, 610], [0, 0, 1, 1, 0])
    assert groups(read, table) == [["f0", "f1"], ["f2", "f3"], ["f4"]]
    assert groups(read, table[::-1]) == groups(read, table)
    assert groups(read, table, group_window=20) == [["f0", "f1", "f4"], ["f2", "f3"]]
    assert groups(read, table, group_correlation=-1) == [["f0", "f1", "f2", "f3"], ["f4"]]


def test_groups_do_not_chain_along_the_run(read):
    assert groups(read, families([600, 602, 604, 606], [0] * 4)) == [["f0", "f1"], ["f2", "f3"]]


def test_polarities_and_features_without_a_time_stay_apart(read):
    table = families([600, 600, None, None], [0] * 4, mode=["pos", "neg", "pos", "pos"])
    assert len(groups(read, table)) == 4


def test_the_tables_own_labels_decide(read):
    table = families([600, 608, 600, 600], [0, 1, 0, 0], pcgroup=["x", "x", "", ""])
    assert groups(read, table) == [["f0", "f1"], ["f2", "f3"]]


def test_labels_that_are_not_of_coelution_are_set_aside(read):
    table = families([200, 900, 201], [0, 1, 0], group=["lipid", "lipid", "acid"])
    assert groups(read, table) == [["f0", "f2"], ["f1"]]


def test_correlations_agree_with_pandas():
    rng = np.random.default_rng(4)
    values = np.exp(rng.normal(12, 1, (30, 9)))
    values[rng.random(values.shape) < 0.3] = np.nan
    values[rng.random(values.shape) < 0.1] = 0
    values[0] = 7
    features = pd.DataFrame(values).add_prefix("s").assign(Blank=1.0)
    features.insert(0, "group", 1)
    left, right = np.triu_indices(30, 1)
    found, shared = pair_correlations(log_profiles(features), left, right)
    logs = np.log(pd.DataFrame(values.T).replace(0, np.nan))
    expected = logs.corr(min_periods=3).to_numpy()[left, right]
    np.testing.assert_allclose(found, np.where(left == 0, np.nan, expected), atol=1e-4)
    np.testing.assert_array_equal(shared, ((values > 0)[left] & (values > 0)[right]).sum(axis=1))
    with pytest.raises(IndexError):
        pair_correlations(log_profiles(features), left, right + 1)
