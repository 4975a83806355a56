import numpy as np
import pandas as pd
import pytest

from mzbayes.results.rank.evidence import in_short
from mzbayes.results.takeaway.standards import standards_to_run

FILES = (
    *("metabolites.tsv", "metabolites_metaboanalyst.csv", "metabolites_dataMatrix.tsv"),
    *("metabolites_sampleMetadata.tsv", "metabolites_variableMetadata.tsv", "standards_to_run.tsv"),
    *("methods.txt", "results.xlsx"),
)


def read(path):
    return pd.read_csv(path, sep="\t", keep_default_na=False)


def test_each_true_molecule_is_one_row_with_its_features_intensities(results, test_data):
    metabolites, table = read(results / "metabolites.tsv"), read(test_data / "table.tsv").set_index("id")
    samples = list(table.columns[2:])
    assert list(metabolites.columns[-len(samples) :]) == samples
    assert np.array_equal(metabolites[samples], table.loc[metabolites["feature_id"], samples])
    families = (metabolites["feature_id"] + ";" + metabolites["other_features"]).str.strip(";").str.split(";")
    assert families.explode().is_unique
    truth = read(test_data / "identities.tsv").set_index("id")["compound_id"]
    glycine = families[metabolites["name"] == "Glycine"].item()
    assert glycine[0] == "P001"
    assert set(glycine) == set(truth.index[truth == "gly"])
    assert len(metabolites) == truth[truth != "unknown"].nunique()
    assert metabolites["q_value"].is_monotonic_increasing
    assert metabolites["q_value"].iloc[-1] == pytest.approx(
        1 - metabolites["structure_probability"].mean(), abs=1e-5
    )


def test_the_report_stage_gives_the_same_bytes(run, results, test_data, tmp_path):
    features = tmp_path / "features.tsv"
    run("features", test_data / "table.tsv", "--polarity", "positive", "--output", features)
    earlier = {"annotations": "annotations.tsv", "statistics": "feature_changes.tsv", "run": "run.json"}
    earlier |= {"changes": "pathway_changes.tsv"}
    words = [word for flag, name in earlier.items() for word in (f"--{flag}", results / name)]
    words += ["--samples", test_data / "samples.tsv", "--database", test_data / "compounds.tsv"]
    refused = run("report", results / "rankings.tsv", *words, "--out-dir", tmp_path, fails=True)
    assert "give that with --features" in refused.stderr
    run("report", results / "rankings.tsv", *words, "--features", features, "--out-dir", tmp_path)
    assert [name for name in FILES if (tmp_path / name).read_bytes() != (results / name).read_bytes()] == []


def test_other_ions_at_one_time_are_joined_and_other_peaks_are_not(listed):
    metabolites, _ = listed(
        ("strong", "A", {"intensity": 9.0}),
        ("negative", "A", {"adduct": "[M-H]-", "rt": 64.0}),
        ("isotope", "A", {"isotope": "13C", "parent_id": "negative", "intensity": 99.0}),
        ("same ion", "A", {"rt": 55.0}),
        ("later", "A", {"adduct": "[M+Na]+", "rt": 200.0}),
        ("nameless", "", {}),
        ("its adduct", "", {"parent_id": "nameless"}),
    )
    table = metabolites.table.set_index("feature_id")
    assert table["other_features"].to_dict() == {"strong": "isotope;negative", "same ion": "", "later": ""}
    assert table.loc["strong", "other_ions"] == "[M+H]+ 13C;[M-H]-"
    assert table["summary"].str.contains("same name").all()
    assert table["same_name"].tolist() == [1, 1, 1]


def test_chains_name_a_lipid_and_a_conjugate_has_only_a_formula(listed):
    metabolites, _ = listed(
        ("lipid", "PC 34:1", {"species": "PC 16:0_18:1", "shorthand": "PC 34:1"}),
        ("conjugate", "A glucuronide (putative)", {"compound_id": "unknown"}),
    )
    lipid, conjugate = metabolites.table.to_dict("records")
    assert (lipid["name"], lipid["shorthand"], lipid["confidence"]) == (
        "PC 16:0_18:1",
        "PC 34:1",
        "confident",
    )
    assert conjugate["confidence"] == "formula only"
    assert np.isnan([conjugate["structure_probability"], conjugate["q_value"]]).all()


def test_a_table_without_a_name_still_gives_every_file(run, test_data, tmp_path):
    (tmp_path / "table.tsv").write_text("id\tmz\trt\ts1\ts2\na\t901.7777\t50\t1\t2\nb\t955.8888\t90\t3\t4\n")
    given = ("--polarity", "positive", "--ppm", 5, "--database", test_data / "compounds.tsv")
    run("annotate", tmp_path / "table.tsv", *given, "--out-dir", tmp_path)
    assert all((tmp_path / name).stat().st_size for name in FILES)
    assert read(tmp_path / "metabolites.tsv").empty
    assert "No metabolite could be named" in (tmp_path / "report.html").read_text("utf-8")


def test_standards_go_by_what_rests_on_them(listed):
    doubt = {"structure_probability": 0.5}
    metabolites, rankings = listed(
        *(("sure", "Sure", {}), ("weak", "Weak", doubt), ("strong", "Strong", doubt | {"intensity": 9.0})),
        *(("differs", "Differs", {}), ("behind", "Behind", {}), ("tried", "Tried", doubt)),
        ("sum", "PC 34:1", doubt | {"shorthand": "PC 34:1"}),
    )
    table = metabolites.table.assign(changed=metabolites.table["feature_id"] == "differs")
    changes = pd.DataFrame(
        {
            "pathway_id": ["p", "q"],
            "name": ["Urea", "Q"],
            "probability": [0.9, 0.3],
            "features": ["behind", "sure"],
        }
    )
    rankings = rankings.assign(evidence_standard=-1.0 * (rankings["name"] == "Tried"))
    standards = standards_to_run(table, rankings, changes)
    assert standards["name"].tolist() == ["Behind", "Differs", "Strong", "Weak"]
    assert standards["why"][0] == "Behind the change in Urea"


def test_the_evidence_in_short():
    evidence = (
        "Formula raised by mass accuracy (over 1000-fold), time (4.0-fold), size (1.5-fold). "
        "Preferred to 2 isomers by neighbours (2.7-fold), despite rarity (1.3-fold). "
        "Possibly a fragment of St. John at feature F1 (probability 0.20 as a fragment)."
    )
    assert in_short(evidence, 0.6) == (
        "The formula is supported by mass accuracy, and by time. It is preferred to its isomers by "
        "neighbours, but not decisively. It may instead be a fragment of St. John."
    )


def test_the_methods_say_and_cite_only_what_was_done(results):
    paragraph, _, *references = (results / "methods.txt").read_text("utf-8").splitlines()
    for said in ("127 features (positive mode, 12 samples)", "compounds.tsv", "5 ppm", "treated (6) against"):
        assert said in paragraph
    assert f"{len(read(results / 'metabolites.tsv'))} named metabolites" in paragraph
    assert "MS2" not in paragraph
    assert [line.split()[0] for line in references] == ["Del", "Hosseini", "Silva", "Smyth", "Sumner"]
