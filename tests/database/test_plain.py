import numpy as np
import pytest

from mzbayes.database import load_database
from mzbayes.errors import InputError
from mzbayes.runlog import RunLog


@pytest.fixture
def load(tmp_path):
    def from_lines(*lines, log=None):
        path = tmp_path / "own.dat"
        path.write_text("\n".join(lines).replace("|", "\t") + "\n")
        return load_database(path, log)

    return from_lines


def test_our_own_columns(load):
    database = load(
        "id|name|formula|mass|reactions|pathways|organisms|prior|rt_min|rt_max",
        "001|Glycine|C2H5NO2||r1 r2|Glycine, serine and threonine;Purines|Homo sapiens;E. coli|2|10|20",
        "NA|||105.0426|r1|map00260 map00230|Danio rerio|||",
        "x|Protein|C2H3NOR||r1|Translation||||",
    )
    compounds = database.compounds
    assert compounds["id"].tolist() == ["001", "NA"]
    assert compounds["name"].tolist() == ["Glycine", "NA"]
    assert compounds["mass"].tolist() == pytest.approx([75.03203, 105.0426])
    assert compounds["organisms"].tolist() == ["human;ecoli", "danio rerio"]
    assert compounds["prior"].tolist() == [2, 1]
    np.testing.assert_equal(compounds[["rt_min", "rt_max"]].to_numpy(), [[10, 20], [np.nan, np.nan]])
    assert database.reactions[["reaction_id", "compound_id"]].sum(axis=1).tolist() == [
        "r1001",
        "r2001",
        "r1NA",
    ]
    assert database.pathways["name"].tolist() == [
        "Glycine, serine and threonine",
        "Purines",
        "map00260",
        "map00230",
    ]


@pytest.mark.parametrize(
    "header",
    [
        "id|name|formula|RT|adductsPos|adductsNeg|pk",
        "KEGG.id|Names|Formula|RT|POS.adducts|NEG.adducts|previous.knowledge",
    ],
)
def test_the_columns_of_ipa(load, header):
    (compound,) = load(header, "C00037|Glycine|C2H5NO2|120;160|M+H;2M+Na|M-H|0.8").compounds.itertuples()
    assert (compound.id, compound.kegg, compound.name, compound.prior) == ("C00037", "C00037", "Glycine", 0.8)
    assert (compound.rt_min, compound.rt_max) == (120, 160)
    assert (compound.adducts_positive, compound.adducts_negative) == ("[M+H]+;[2M+Na]+", "[M-H]-")


def test_a_row_without_an_id_goes_by_its_name_or_its_row(load):
    assert load("Compound|Exact mass", "Glycine|75.032", "|90.03").compounds["id"].tolist() == [
        "Glycine",
        "row_3",
    ]


@pytest.mark.parametrize(
    ("header", "cell", "seconds", "warned"),
    [
        ("rt", "100-140", [100, 140], False),
        ("rt", "100", [70, 130], False),
        ("RT (min)", "2;3", [120, 180], False),
        ("RT (s)", "20", [0, 50], False),
        ("rt", "2.5", [120, 180], True),
    ],
)
def test_retention_ranges(load, header, cell, seconds, warned):
    log = RunLog()
    compounds = load(f"id|mass|{header}", f"a|90|{cell}", "b|91|", log=log).compounds
    assert compounds.loc[0, ["rt_min", "rt_max"]].tolist() == seconds
    assert any("taken as minutes" in warning for warning in log.warnings) == warned


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["id|name", "a|b"], "no column 'formula', 'mass'"),
        (["id|formula"], "own.dat"),
        (["id|mass", "a|90", "b|heavy"], "row 3.*heavy"),
        (["id|mass|prior", "a|90|-1"], "row 2: '-1' in column 'prior'"),
        (["id|mass|prevalence", "a|90|1.5"], "whole number from 0 to 3"),
        (["id|mass|rt", "a|90|160;120"], "row 2, column 'rt': not a retention range"),
        (
            ["id|mass|adductsPos", "a|90|M+H", "b|91|M-H"],
            "row 3, column 'adductsPos': 'M-H' is not a positive",
        ),
        (["id|mass|adductsNeg", "a|90|what"], "row 2, column 'adductsNeg': 'what' is not an ion form"),
    ],
)
def test_bad_tables_are_refused(load, lines, message):
    with pytest.raises(InputError, match=message):
        load(*lines)


def test_the_table_of_the_ipa_package(shared):
    database = load_database(shared / "benchmark/kegg.tsv.gz")
    compounds = database.compounds.set_index("name")
    assert len(compounds) == 15_707
    assert compounds.loc[["Choline", "Thiamine", "NAD+", "O-Acetylcarnitine"], "charge"].tolist() == [
        1,
        1,
        0,
        0,
    ]
    assert compounds["structure"]["L-Proline"] == compounds["structure"]["D-Proline"]


@pytest.mark.parametrize("case", ["cho", "urine"])
def test_the_tables_of_puma(shared, case):
    database = load_database(shared / "papers/puma" / case / "compounds.tsv")
    assert set(database.memberships["compound_id"]) == set(database.compounds["id"])
