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


def test_pathway_test_matches_the_hypergeometric_tail():
    members = {"hit": range(8), "half": range(4, 20), "quiet": range(15, 40), "small": range(2)}
    changes = pd.DataFrame(
        [(name, number, int(number < 7)) for name, numbers in members.items() for number in numbers],
        columns=["pathway_id", "compound_id", "changed"],
    )
    table = changed_pathways(pd.DataFrame({"pathway_id": [*members, "unseen"]}), changes)
    expected = stats.hypergeom.sf(np.array([7, 3, 0]) - 1, 40, 7, [8, 16, 25])
    np.testing.assert_allclose(table["change_p_value"], [*expected, np.nan, np.nan])
