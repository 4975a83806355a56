"""The files for other programs, by those programs' rules."""

import csv
import re
import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest

from mzbayes.files.outputs import Outputs
from mzbayes.results.takeaway.statistics_tables import write_metaboanalyst, write_w4m
from mzbayes.results.takeaway.xlsx import write_xlsx

SAMPLES = ["001", "né e", "name", "blank"]


@pytest.fixture
def awkward(listed):
    names = ["5'-AMP", 'β-"Alanine" #1', "1,3-Diol", "1,3-Diol", "=1+1", "NA"]
    rows = [(f"f{n}", name, {"rt": 100.0 * n}) for n, name in enumerate(names)]
    rows.append(("f6", "Leucine", {"structure_probability": 0.4}))
    values = pd.DataFrame(np.arange(28.0).reshape(7, 4), columns=SAMPLES).replace(1.0, np.nan)
    features = pd.DataFrame({"id": [row[0] for row in rows], "group": 0}).join(values)
    sheet = pd.DataFrame(
        {"sample": SAMPLES, "group": ["it's", "b, c", "it's", ""], "role": ["sample"] * 3 + ["blank"]}
    )
    return listed(*rows, features=features, sheet=sheet)[0]


def test_metaboanalyst_gets_plain_distinct_names_and_only_study_samples(awkward, tmp_path):
    write_metaboanalyst(awkward, tmp_path / "m.csv")
    samples, labels, *rows = csv.reader((tmp_path / "m.csv").read_text(encoding="ascii").splitlines())
    assert (samples, labels) == (["Sample", "001", "ne_e", "name"], ["Label", "it_s", "b_c", "it_s"])
    assert [row[0] for row in rows] == [
        *("5'-AMP", "beta-_Alanine_ _1", "1,3-Diol", "1,3-Diol f3", "1_1", "NA_2", "Leucine uncertain")
    ]
    assert rows[0][1:] == ["0.0", "NA", "2.0"]


def test_w4m_tables_agree_and_hold_nothing_that_r_takes_for_a_quote(awkward, tmp_path):
    with Outputs() as outputs:
        write_w4m(awkward, outputs, tmp_path)
    texts = [path.read_text(encoding="utf-8") for path in sorted(tmp_path.glob("*.tsv"))]
    assert not re.search("['\"#]|\t\t|\t\n", "".join(texts))
    matrix, samples, variables = ([line.split("\t") for line in text.splitlines()] for text in texts)
    rows, columns = [row[0] for row in matrix[1:]], matrix[0][1:]
    assert (rows, columns) == ([row[0] for row in variables[1:]], [row[0] for row in samples[1:]])
    assert all(re.fullmatch(r"[A-Za-z][\w.]*", name, re.ASCII) for name in rows + columns)
    assert len(set(rows)) == 7
    assert (matrix[1][1:], variables[1][1], samples[4][-1]) == (["0", "NA", "2", "3"], "5′-AMP", "blank")


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_r_reads_the_w4m_tables_whole_and_renames_nothing(awkward, tmp_path):
    with Outputs() as outputs:
        write_w4m(awkward, outputs, tmp_path)
    script = """
        read <- function(kind) read.table(sprintf("metabolites_%s.tsv", kind), TRUE, "\\t", row.names=1)
        values <- read("dataMatrix")
        stopifnot(
            identical(rownames(values), make.names(rownames(read("variableMetadata")))),
            identical(colnames(values), rownames(read("sampleMetadata"))))
        cat(dim(values), sum(values, na.rm=TRUE))
    """
    (tmp_path / "check.R").write_text(script)
    assert subprocess.check_output(["Rscript", "check.R"], cwd=tmp_path, text=True) == "7 4 377"


def test_a_sample_cannot_take_a_columns_name(awkward):
    assert list(awkward.with_intensities().columns[-4:]) == ["001", "né e", "name_2", "blank"]


def test_text_stays_text_in_a_workbook(tmp_path):
    texts = ["=1+1", "001", "SEPT1", " <a>&amp; ", "β\n2", "#N/A", "", "bell\x07"]
    numbers = [1.5, np.nan, np.inf, 1e-300, -2.0, 0.0, 1e22, 3.0]
    wide = pd.DataFrame(np.arange(60).reshape(2, 30)).rename(columns=str)
    write_xlsx(tmp_path / "a.xlsx", {"One": pd.DataFrame({"=A1": texts, "n": numbers}), "Wide": wide})
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [cell.value for cell in book["One"]["A"]] == ["=A1", *texts[:-2], None, "bell\ufffd"]
    assert {cell.data_type for cell in book["One"]["A"] if cell.value} == {"s"}
    assert [cell.value for cell in book["One"]["B"][1:]] == [1.5, None, None, *numbers[3:]]
    assert book["Wide"]["AD3"].value == 59


def test_the_workbook_has_the_tables_and_explains_every_column(results):
    sheets = pd.read_excel(results / "results.xlsx", sheet_name=None)
    metabolites = pd.read_csv(results / "metabolites.tsv", sep="\t")
    pd.testing.assert_frame_equal(
        sheets["Metabolites"].drop(columns="summary"), metabolites, check_dtype=False
    )
    assert sheets["Metabolites"]["summary"].str.contains("formula").any()
    assert len(sheets["Features"]) == 127
    assert sheets["Changed pathways"]["name"][0] == "Glutathione metabolism"
    assert ["match", "model", "joint"] in sheets["Settings"].to_numpy().tolist()
    for name in ("Metabolites", "Features", "Changed pathways", "Standards to run"):
        explained = set(sheets["Key"]["column"][sheets["Key"]["sheet"] == name])
        assert [c for c in sheets[name] if c not in explained and not re.search(r"_\d$", c)] == []


def test_the_groups_are_those_that_were_compared(run, test_data, tmp_path):
    sheet = pd.read_csv(test_data / "samples.tsv", sep="\t").assign(Sex=["f", "m"] * 6)
    sheet.to_csv(tmp_path / "sheet.csv", index=False)
    given = ("--samples", tmp_path / "sheet.csv", "--database", test_data / "compounds.tsv")
    given += ("--polarity", "positive", "--ppm", 5, "--compare-by", "sex")
    run("annotate", test_data / "table.tsv", *given, "--out-dir", tmp_path)
    assert (tmp_path / "metabolites_metaboanalyst.csv").read_text().splitlines()[1] == "Label" + ",f,m" * 6
    assert '"groups":["f","m","f",' in (tmp_path / "report.html").read_text("utf-8")
