import pandas as pd
import pytest

from mzbayes.database import load_database
from mzbayes.database.learn import learn
from mzbayes.database.model import COLUMNS
from mzbayes.database.standards import read_standards
from mzbayes.errors import InputError
from mzbayes.priors.retention import read_retention_inputs
from mzbayes.runlog import RunLog
from mzbayes.settings.learn import LearnSettings


@pytest.fixture
def taught(small_database, written):
    def teach(text, features=None, database=small_database, name="list.dat", **settings):
        log = RunLog()
        learned = learn(
            database, read_standards(written(text, name)), LearnSettings(**settings), features, log
        )
        return learned.database, learned.summary.set_index("listed"), log

    return teach


def assert_same(left, right):
    for name in COLUMNS:
        pd.testing.assert_frame_equal(getattr(left, name), getattr(right, name))


def test_a_list_gives_ranges_ions_priors_and_provenance(taught, small_database, test_data):
    database, summary, _ = taught(
        "Name,RT (s),POS.adducts,main.POS.adducts,NEG.adducts\n"
        "D-Glucose,30;60,M+H;M+Na,M+Na,M-H;M+Cl\nBetaine,95,,,\n",
        source="mix 3",
    )
    columns = ["rt_min", "rt_max", "adducts_positive", "main_positive", "adducts_negative", "prior"]
    assert summary.loc["D-Glucose", columns].tolist() == [
        30,
        60,
        "[M+Na]+;[M+H]+",
        "[M+Na]+",
        "[M-H]-;[M+Cl]-",
        10,
    ]
    assert summary.loc["Betaine", columns].tolist() == [80, 110, "", "", "", 10]
    assert database.observations["source"].tolist() == ["mix 3"] * 5
    assert database.sources["sha256"].iloc[-1].startswith(database.observations["run"][0])
    untouched = ~database.compounds["id"].isin(["glc", "bet"])
    pd.testing.assert_frame_equal(database.compounds[untouched], small_database.compounds[untouched])
    assert_same(small_database, load_database(test_data / "compounds.tsv"))


def test_the_same_run_counts_once_however_it_comes_back(taught):
    rows = ["Betaine,,95,M+H,9\n", "Betaine,,95,M+Na,3\n", "Novel,C7H9NO5,200,M+H,\n"]
    header = "name,formula,rt (s),adduct,intensity\n"
    once, _, _ = taught(header + "".join(rows))
    for again in (rows, rows[::-1], rows[:1]):
        twice, _, log = taught(header + "".join(again), database=once, name="renamed.dat")
        assert_same(once, twice)
        assert "already holds" in log.notes[-1]


def test_later_runs_widen_the_range_and_vote_on_the_main_ion(taught, small_database):
    database = small_database
    for time, proton, sodium in ((95, 9, 3), (97, 2, 5), (101, 1, 4)):
        text = f"name,rt (s),adduct,intensity\nBetaine,{time},M+H,{proton}\nBetaine,{time},M+Na,{sodium}\n"
        database, summary, _ = taught(text, database=database)
    assert summary.iloc[0][["rt_min", "rt_max", "main_positive", "prior"]].tolist() == [
        80,
        116,
        "[M+Na]+",
        10,
    ]
    assert database.observations["run"].nunique() == 3


def test_compounds_that_the_database_lacks_are_added_if_they_can_be(taught):
    database, summary, log = taught(
        "name,formula,smiles,rt (s)\nTaurine,C2H7NO3S,,50\nUrea,,NC(N)=O,60\nMystery,,,70\n"
        "Betaine,C9H9NO,,80\nPolymer,(C2H4)n,,90\n"
    )
    assert database.compounds["formula"].tolist()[40:] == ["C2H7NO3S", "CH4N2O", "C9H9NO"]
    assert database.compounds.set_index("id")["prior"][["Taurine", "bet"]].tolist() == [10, 1]
    assert "give its formula" in summary["outcome"]["Mystery"]
    assert "Mystery, Polymer" in log.warnings[-1]


def test_a_run_of_standards_gives_times_and_ions(taught, small_features):
    _, summary, _ = taught("name\nL-Tryptophan\nCholine\nGlutathione disulfide\nCaffeine\n", small_features)
    assert summary["rt"][:3].tolist() == pytest.approx([410, 86, 205], abs=1)
    assert summary["adducts_positive"]["L-Tryptophan"] == "[M+H]+;[M+Na]+"
    assert summary["main_positive"][:3].tolist() == ["[M+H]+", "[M]+", "[M+2H]2+"]
    assert summary["outcome"]["Caffeine"] == "not found in the feature table"


def test_isomers_in_one_mix_need_approximate_times(taught, small_features):
    _, summary, _ = taught("name\nGlycine\nL-Leucine\nL-Isoleucine\nBetaine\n", small_features)
    assert summary["rt"].notna().tolist() == [True, False, False, False]
    assert all("approximate time" in outcome for outcome in summary["outcome"][1:])
    _, summary, _ = taught("name,rt (min)\nL-Leucine,4.0\nL-Isoleucine,3.6\nBetaine,1.5\n", small_features)
    assert summary["rt"].tolist() == pytest.approx([236, 220, 95], abs=1)


def test_identities_are_checked_against_their_features(taught, small_features):
    _, summary, _ = taught("id,name\nP042,L-Leucine\nP001,Betaine\nP999,Adenine\n", small_features)
    assert summary.loc["L-Leucine", ["adducts_positive", "main_positive"]].tolist() == [
        "[M+H]+;[M+Na]+",
        "[M+H]+",
    ]
    assert "fits none" in summary["outcome"]["Betaine"]
    assert "not in the feature table" in summary["outcome"]["Adenine"]


@pytest.mark.parametrize(
    "text, message",
    [
        ("name,rt (s)\nMystery,50\n", "nothing could be learned.*Row 2 .Mystery"),
        ("name,adduct\nBetaine,M+H\nGlycine,protonated\n", "row 3.*not an ion form"),
        ("name,POS.adducts\nBetaine,M-H\n", "not a positive ion"),
        ("name,isotope\nBetaine,13C\n", "only isotopologues"),
        ("feature_id,compound_id\nP1,unknown\n", "names no compound"),
    ],
)
def test_bad_lists_are_refused(taught, text, message):
    with pytest.raises(InputError, match=message):
        taught(text)


def test_annotations_teach_a_library_that_the_next_run_uses(run, annotated, test_data, tmp_path):
    isomers = ["P013", "P014", "P021", "P022"]
    assert annotated()["probability"][isomers].min() < 0.9
    annotations = annotated(retention=read_retention_inputs(test_data / "standards.tsv"))
    annotations[annotations["probability"] > 0.9].to_csv(tmp_path / "kept.tsv", sep="\t")
    first, second = tmp_path / "first.sqlite", tmp_path / "second.sqlite"
    run("learn", tmp_path / "kept.tsv", "--database", test_data / "compounds.tsv", "--output", first)
    learned = annotated(load_database(first)).loc[isomers]
    assert learned["compound_id"].tolist() == ["val", "bet", "leu", "ile"]
    assert learned["probability"].min() > 0.95

    before = first.read_bytes()
    run("learn", tmp_path / "kept.tsv", "--database", first, "--output", second)
    refusal = run("learn", tmp_path / "kept.tsv", "--database", first, "--output", first, fails=True)
    assert "also an input" in refusal.output
    assert first.read_bytes() == before == second.read_bytes()


def test_the_ipa_papers_standards_are_learned(run, shared, tmp_path):
    standards = shared / "papers/ipa/standards.csv"
    run("learn", standards, "--output", tmp_path / "lab.sqlite", "--summary", tmp_path / "summary.tsv")
    summary = pd.read_csv(tmp_path / "summary.tsv", sep="\t").drop_duplicates("row")
    listed = pd.read_csv(standards, encoding_errors="replace")
    assert summary["outcome"].tolist() == ["learned"] * len(listed)
    starts = listed["RT"].str.split(";").str[0].astype(float)
    assert summary["rt_min"].tolist() == pytest.approx(starts.tolist(), nan_ok=True)
