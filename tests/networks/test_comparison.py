import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mzbayes.errors import InputError
from mzbayes.runlog import RunLog
from mzbayes.settings.correlate import CorrelateSettings
from mzbayes.statistics import compare_groups
from mzbayes.statistics.enrichment import changed_pathways


def sheet_of(groups, **columns):
    names = [f"s{n}" for n in range(len(groups))]
    return pd.DataFrame({"sample": names, "group": list(groups), "role": "sample"} | columns)


@pytest.mark.parametrize("groups", ["aaaaabbbbbbb", "aaaaabbbbbbccccccc"])
def test_tests_match_scipy_despite_missing_values(features_of, groups):
    values = np.random.default_rng(1).normal(20, 1, (30, len(groups)))
    values[::2, 1] = values[::3, 7] = np.nan
    table = compare_groups(features_of(values), sheet_of(groups), CorrelateSettings())
    for row, found in zip(values, table.itertuples(), strict=True):
        parts = [row[(np.array(list(groups)) == name) & ~np.isnan(row)] for name in sorted(set(groups))]
        test = stats.ttest_ind if len(parts) == 2 else stats.f_oneway
        assert found.p_value == pytest.approx(test(*parts, equal_var=False).pvalue, rel=1e-5)
        changes = [part.mean() - parts[0].mean() for part in parts[1:]]
        assert found.log2_fold_change == pytest.approx(max(changes, key=abs), abs=1e-5)


def test_the_reference_is_the_control_and_blanks_are_left_out(features_of):
    features = features_of(np.array([[22.0, 22.2, 20.0, 20.2, 5.0]]))
    sheet = sheet_of(["drug", "drug", "Control", "Control", "drug"], role=["sample"] * 4 + ["blank"])
    assert compare_groups(features, sheet, CorrelateSettings())["log2_fold_change"][0] == 2
    assert (
        compare_groups(features, sheet, CorrelateSettings(reference_group="drug"))["log2_fold_change"][0]
        == -2
    )


def test_median_normalisation_removes_dilution(features_of):
    values = np.random.default_rng(2).normal(0, 0.05, (101, 12)) + np.linspace(15, 25, 101)[:, None]
    values[:, 6:] -= 1
    values[100, 6:] += 3
    features, sheet = features_of(values), sheet_of("a" * 6 + "b" * 6)
    assert compare_groups(features, sheet, CorrelateSettings())["changed"].all()
    table = compare_groups(features, sheet, CorrelateSettings(normalisation="median", fdr=0.001))
    assert table["feature_id"][table["changed"] == 1].tolist() == ["f100"]
    assert table["log2_fold_change"][100] == pytest.approx(3, abs=0.15)


def test_another_column_can_be_compared_and_wrong_names_are_refused(features_of):
    features, sheet = features_of(np.array([[20, 23, 20.2, 23.2]])), sheet_of("aabb", Sex=list("FMFM"))
    assert compare_groups(features, sheet, CorrelateSettings(compare_by="sex"))["log2_fold_change"][0] == 3
    with pytest.raises(InputError, match="choose one of group, Sex"):
        compare_groups(features, sheet, CorrelateSettings(compare_by="age"))
    with pytest.raises(InputError, match="choose one of a, b"):
        compare_groups(features, sheet, CorrelateSettings(reference_group="c"))


def test_what_cannot_be_tested_is_said(features_of):
    features, log = features_of(np.array([[20, 21, np.nan, np.nan], [7, 7, 7, 7]])), RunLog()
    assert compare_groups(features, sheet_of("aabb"), CorrelateSettings(), log)["p_value"].isna().all()
    assert compare_groups(features, sheet_of("aaaa"), CorrelateSettings(), log).empty
    assert "2 features were not tested" in log.warnings[0]
    assert "fewer than two groups" in log.warnings[1]


@pytest.mark.parametrize("size", [4, 10])
@pytest.mark.parametrize("group", ["a", "c"])
@pytest.mark.parametrize("lacking", ["missing", "filled", "all but one"])
def test_a_feature_that_one_of_three_groups_lacks_is_among_the_strongest_changes(
    features_of, size, group, lacking
):
    random, groups, log = np.random.default_rng(3), np.repeat(list("abc"), size), RunLog()
    values = random.normal(0, 0.3, (200, len(groups))) + np.linspace(22, 14, 200)[:, None]
    values[1:6, groups == "b"] += 2
    values[0, np.flatnonzero(groups == group)[lacking == "all but one" :]] = (
        10 if lacking == "filled" else np.nan
    )
    table = compare_groups(features_of(values), sheet_of(groups), CorrelateSettings(), log)
    assert table["log2_fold_change"].abs().idxmax() == 0
    assert (table["log2_fold_change"][0] > 0) == (group == "a")
    assert group == "a" or table["group"][0] == group
    assert table["changed"][0] == 1
    assert table["absent_in"].tolist() == [group] + [""] * 199
    assert any("1 features are absent or constant" in note for note in log.notes)


@pytest.mark.parametrize("filled", [False, True])
@pytest.mark.parametrize("groups", ["aaabbb", "aaabbbccc", "aaaaabbbbbccccc"])
def test_values_that_drop_out_at_random_make_no_change(features_of, groups, filled):
    random = np.random.default_rng(4)
    values = random.normal(20, 0.3, (5000, len(groups)))
    values[random.random(values.shape) < random.beta(0.4, 1.2, (5000, 1))] = 10 if filled else np.nan
    table = compare_groups(features_of(values), sheet_of(groups), CorrelateSettings())
    on_off = table[table["absent_in"] != ""]
    assert len(on_off) > 300
    assert on_off["changed"].sum() == 0
    assert (on_off["p_value"] < 0.01).sum() < 0.01 * len(table)


def test_a_constant_group_at_the_others_level_is_no_change(features_of):
    values = np.random.default_rng(5).normal(20, 0.3, (50, 30))
    values[0, 20:] = 20
    table = compare_groups(features_of(values), sheet_of(np.repeat(list("abc"), 10)), CorrelateSettings())
    assert table["p_value"][0] > 0.05


def test_a_group_too_small_to_test_is_named_and_gives_no_fold_change(features_of):
    features, log = features_of(np.array([[20, 20.2, 21, 21.2, 5]])), RunLog()
    table = compare_groups(features, sheet_of("aabbc"), CorrelateSettings(), log)
    assert table.loc[0, ["group", "log2_fold_change"]].tolist() == ["b", 1]
    assert "tested without one of the groups" in log.warnings[0]


def test_pathway_test_matches_the_hypergeometric_tail():
    members = {"hit": range(8), "half": range(4, 20), "quiet": range(15, 40), "small": range(2)}
    changes = pd.DataFrame(
        [(name, number, int(number < 7)) for name, numbers in members.items() for number in numbers],
        columns=["pathway_id", "compound_id", "changed"],
    )
    table = changed_pathways(pd.DataFrame({"pathway_id": [*members, "unseen"]}), changes)
    expected = stats.hypergeom.sf(np.array([7, 3, 0]) - 1, 40, 7, [8, 16, 25])
    np.testing.assert_allclose(table["change_p_value"], [*expected, np.nan, np.nan])
