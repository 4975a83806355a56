"""Small inputs of the kinds that related tools get wrong, through the command."""

import json
from types import SimpleNamespace

import networkx
import pandas as pd
import pytest

from mzbayes.settings.match import MODELS

HEADER = "id,mz,rt,intensity"
POSITIVE = ("--polarity", "positive")


def read(path):
    texts = dict.fromkeys(("feature_id", "compound_id", "isotope"), str)
    return pd.read_csv(path, sep="\t", keep_default_na=False, dtype=texts)


@pytest.fixture
def write(tmp_path):
    def lines(name, *rows):
        (tmp_path / name).write_text("\n".join(rows) + "\n")
        return tmp_path / name

    return lines


@pytest.fixture(params=MODELS)
def annotate(request, run, write, test_data, tmp_path):
    """With the small compound table, or the built-in database where `database` is None."""

    def invoke(rows, *options, ppm=5, database=test_data / "compounds.tsv", outputs="rankings", fails=False):
        out = tmp_path / "out"
        words = ["--ppm", ppm, "--model", request.param, "--iterations", 200, "--outputs", outputs]
        words += ["--database", database] if database else []
        result = run("annotate", write("table.csv", *rows), *words, "--out-dir", out, *options, fails=fails)
        if fails:
            assert not out.exists()
            assert result.stderr.count("\n") == 1
            return result.stderr
        rankings = read(out / "rankings.tsv")
        return SimpleNamespace(
            rankings=rankings,
            best=read(out / "annotations.tsv").set_index("feature_id"),
            listed=set(rankings[["feature_id", "compound_id", "adduct"]].itertuples(False, None)),
            said=result.output,
            out=out,
        )

    invoke.model = request.param
    return invoke


def test_no_silent_default_decides_the_polarity(annotate):
    rows = [HEADER, "a,146.04588,60,1e6"]
    assert "--polarity" in annotate(rows, fails=True)
    assert "[M-H]- is negative" in annotate(rows, *POSITIVE, "--extra-adducts", "[M-H]-", fails=True)
    assert "fit negative mode far better" in annotate(rows, *POSITIVE).said
    assert "far better" not in annotate(rows, "--polarity", "negative").said


def test_neutral_masses_are_not_read_as_ions(annotate):
    best = annotate(["Calc. MW,RT [min]", "147.05316,1.0"]).rankings
    assert best.loc[best["compound_id"] == "glu", ["adduct", "rt"]].to_numpy().tolist() == [["[M]", 60]]


def test_imported_isotope_labels_are_checked(annotate, write):
    database = write("db.csv", "id,name,formula", "cer,Dehydrated ceramide,C34H65NO2")
    rows = ["a,520.5083,60,1e6,[1][M]+", "b,521.5117,60,3.8e5,[1][M+1]+", "c,524.5032,60,7e4,[1][M+2]+"]
    found = annotate([f"{HEADER},isotopes", *rows], *POSITIVE, database=database)
    assert found.best.loc["b", "isotope"] == "13C"
    assert set(found.rankings.loc[found.rankings["feature_id"] == "c", "isotope"]) == {""}


def test_missing_values_lose_no_row(annotate):
    rows = [
        "a,148.06043,60,NA,5,6",
        "b,149.06379,60,0,0,0",
        "c,170.04238,60,7,7,7",
        "d,130.04987,60,NA,NA,NA",
    ]
    found = annotate(["id,mz,rt,s1,s2,s3", *rows], *POSITIVE)
    assert found.best.index.tolist() == list("abcd")
    assert found.rankings.groupby("feature_id")["probability"].sum().tolist() == pytest.approx([1] * 4)


def test_one_sample_is_enough_for_an_isotope(annotate):
    found = annotate([HEADER, "a,148.06043,60,1e6", "b,149.06379,60,6e4"], *POSITIVE)
    assert found.best.loc["b", ["isotope", "parent_id", "ion_formula"]].tolist() == ["13C", "a", "C5H10NO4"]
    assert "correlat" in found.said.lower()


def test_candidates_only_grow_with_the_tolerance(annotate):
    rows = [HEADER, "a,148.06043,60,1e6"]
    narrow, middle, wide = (annotate(rows, *POSITIVE, ppm=ppm, database=None) for ppm in (2, 5, 20))
    assert narrow.rankings["kegg"].str.contains("C00025").any()
    assert narrow.listed <= middle.listed <= wide.listed


def test_an_isotopologue_needs_a_parent(annotate):
    found = annotate([HEADER, "a,660.3122,297,2.8e8", "b,695.2826,291,1.8e6"], *POSITIVE, database=None)
    assert set(found.rankings["isotope"]) == {""}


def test_the_charge_is_not_assumed(annotate):
    best = annotate([HEADER, "a,307.08326,90,1e6", "b,307.58494,90,2.4e5"], *POSITIVE).best
    assert best[["formula", "adduct", "isotope"]].to_numpy().tolist() == [
        ["C20H32N6O12S2", "[M+2H]2+", ""],
        ["C20H32N6O12S2", "[M+2H]2+", "13C"],
    ]


def test_exact_ties_are_both_listed(annotate):
    # The published models do not search ammonium adducts unless asked.
    more = ("--extra-adducts", "[M+NH4]+") if annotate.model in ("ipa", "probmetab") else ()
    found = annotate([HEADER, "a,147.07642,60,1e6"], *POSITIVE, *more)
    assert found.listed >= {("a", "gln", "[M+H]+"), ("a", "oxopro", "[M+NH4]+")}


def test_a_permanent_cation_and_the_electron(annotate):
    choline = annotate([HEADER, "a,104.10699,60,1e6"], *POSITIVE, ppm=2, database=None).best.loc["a"]
    assert (choline["name"].lower(), choline["adduct"]) == ("choline", "[M]+")
    assert abs(float(choline["ppm_error"])) < 0.1


def test_minutes_are_not_read_as_seconds(annotate):
    found = annotate(["variableMetadata,mz,rt", "M50T474,50.0321,7.895"], *POSITIVE)
    assert found.best.loc["M50T474", "rt"] == pytest.approx(473.7)
    assert "minutes" in found.said
    assert "--rt-unit" in annotate([HEADER, "a,50.0321,7.895,1e6"], *POSITIVE).said


def test_identifiers_come_back_unchanged(annotate, write):
    rows = ["id,mz,rt,X59QC_1,s2", "001,148.06043,60,5,6", "NA,147.07642,70,5,6", "1E5,76.0393,80,5,6"]
    sheet = write("sheet.csv", "sample,group", "59QC_1,a", "s2,b")
    found = annotate(rows, *POSITIVE, "--samples", sheet)
    assert found.best.index.tolist() == ["001", "NA", "1E5"]
    assert "X59QC_1" in found.said
    assert "59QC_1" in found.said.replace("X59QC_1", "")


def test_tables_are_joined_by_identifier(annotate, write):
    metadata, rows = ["variableMetadata,mz,rt", "a,148.06043,60", "b,149.06379,60"], ["a,1e6", "b,6e4"]
    in_order, reversed_order = (
        annotate(metadata, *POSITIVE, "--intensities", write("matrix.csv", "dataMatrix,s1", *order)).rankings
        for order in (rows, rows[::-1])
    )
    assert in_order.equals(reversed_order)
    assert in_order.groupby("feature_id")["intensity"].first().tolist() == pytest.approx([1e6, 6e4])


def test_adduct_dialects(annotate, write):
    database = write("db.csv", "id,name,formula", "suc,Sucrose,C12H22O11", "glc,Glucose,C6H12O6")
    forms = ("--adducts", "[M+H]1+,M+H,[M+H-C6H10O5]+,[2M-H+2NH4]+")
    rows = [HEADER, "a,181.07066,60,1e6", "b,395.18715,200,1e6"]
    rankings = annotate(rows, *POSITIVE, *forms, database=database).rankings
    named = rankings[rankings["compound_id"] != "unknown"]
    assert sorted(named[["feature_id", "compound_id", "adduct"]].itertuples(False, None)) == [
        ("a", "glc", "[M+H]+"),
        ("a", "suc", "[M+H-C6H10O5]+"),
        ("b", "glc", "[2M-H+2NH4]+"),
    ]
    assert named["ppm_error"].astype(float).abs().max() < 0.1


def test_no_match_is_not_a_failure(annotate, write):
    database = write("db.csv", "id,name,formula", "glc,Glucose,C6H12O6")
    found = annotate([HEADER, "a,999.9,60,1e6"], *POSITIVE, database=database, outputs="all")
    assert found.rankings[["compound_id", "probability"]].to_numpy().tolist() == [["unknown", 1]]
    assert "Warning: No match: 0 of 1 features fit any of 1 compounds" in found.said
    assert networkx.read_graphml(found.out / "network.graphml").number_of_edges() == 0
    assert json.loads((found.out / "network.cyjs").read_text())["elements"]["edges"] == []


def test_a_tolerance_in_the_wrong_unit_is_refused(annotate):
    assert "parts per million" in annotate(
        [HEADER, "a,148.06043,60,1e6"], *POSITIVE, ppm=0.000005, fails=True
    )


def test_low_masses_have_an_absolute_floor(annotate):
    assert ("a", "gly", "[M+H]+") in annotate([HEADER, "a,76.0399,60,1e6"], *POSITIVE).listed


def test_a_pathway_names_its_evidence(annotate, write):
    database = write("db.csv", "id,name,formula,pathways", "glu,Glutamate,C5H9NO4,First;Second")
    found = annotate([HEADER, "a,148.06043,60,1e6"], *POSITIVE, database=database, outputs="all")
    pathways = read(found.out / "pathways.tsv")
    assert pathways[["compounds", "features"]].to_numpy().tolist() == [["glu", "a"]] * 2
