from dataclasses import replace

import pandas as pd
import pytest

from mzbayes.database import builtin_database, load_database, write_database
from mzbayes.database.model import conform
from mzbayes.errors import InputError

L_ALANINE = "QNAYBMKLOCPYGJ-REOHCLBHSA-N"
D_ALANINE = "QNAYBMKLOCPYGJ-UWTATZPHSA-N"


def test_by_structure_with_the_first_file_leading(build):
    built = build(
        f"id,name,formula,inchikey,reactions\nmine,My alanine,C3H7NO2,{L_ALANINE},r1\n",
        f"id,name,formula,inchikey,kegg,pathways,prior\nl,L-Ala,C3H7NO2,{L_ALANINE},C00041,P,4\n"
        f"d,D-Ala,C3H7NO2,{D_ALANINE},,,\n",
    )
    assert list(built.formulas) == ["mine", "d"]
    merged = built.compounds.loc["mine", ["name", "kegg", "xrefs", "synonyms", "prior"]]
    assert merged.tolist() == ["My alanine", "C00041", "id:l", "L-Ala", 4]
    assert (built.members, built.reactions) == ({"P": {"mine"}}, {"r1": {"mine": 0}})
    assert built.compounds["structure"].nunique() == 1


def test_a_mass_gains_the_formula_of_its_cross_reference(build, acids):
    built = build("id,mass\nC00022,88.016\nC00186,500\n", acids)
    assert built.compounds.loc["C00022", ["name", "formula"]].tolist() == ["Pyruvic acid", "C3H4O3"]
    assert built.compounds["mass"]["C00022"] == pytest.approx(88.016044, abs=1e-6)
    assert {"C00186", "lac"} <= set(built.formulas)
    assert "1 compound (lac) apart" in built.report


def test_no_chain_of_cross_references_joins_two_isomers(build):
    built = build(
        "id,formula,kegg,chebi\nvague,C3H7NO2,C00041,15570\n",
        f"id,formula,kegg,inchikey\nl,C3H7NO2,C00041,{L_ALANINE}\n",
        f"id,formula,chebi,inchikey\nd,C3H7NO2,15570,{D_ALANINE}\n",
    )
    assert built.compounds["inchikey"].to_dict() == {"vague": L_ALANINE, "d": D_ALANINE}


def test_equal_ids_of_different_compounds_stay_apart(build):
    built = build(
        "id,name,formula\n1,Leucine,C6H13NO2\n", "id,name,formula,pathways\n1,Isoleucine,C6H13NO2,P\n"
    )
    assert built.compounds["name"].to_dict() == {"1": "Leucine", "1_2": "Isoleucine"}
    assert built.compounds["structure"].is_unique
    assert built.members == {"P": {"1_2"}}
    assert "suffix" in built.warnings


def test_a_users_own_rows_stay_and_a_repeated_file_adds_nothing(build, write):
    table = write(f"id,formula,inchikey,reactions\nearly,C3H7NO2,{L_ALANINE},r\nlate,C3H7NO2,{L_ALANINE},\n")
    once, twice = build(table), build(table, table)
    assert list(once.formulas) == ["early", "late"]
    assert twice.compounds.equals(once.compounds)
    assert twice.database.reactions.equals(once.database.reactions)


def test_one_reaction_under_two_ids_or_in_two_directions_counts_once(build, acids):
    built = build(acids, "id,equation\na,lac -> pyr\n", "id,equation\na,pyr -> lac\nb,pyr + water -> lac\n")
    assert built.reactions == {"a": {"lac": -1, "pyr": 1}}


def test_observations_follow_their_compound_and_count_once(build, acids, tmp_path):
    seen = pd.DataFrame({"compound_id": ["pyr", "pyr"], "polarity": "negative", "rt": 61.0, "run": "one"})
    reference = tmp_path / "reference"
    write_database(replace(load_database(acids), observations=conform("observations", seen)), reference)
    built = build("id,formula\nC00022,C3H4O3\n", reference, reference)
    assert built.database.observations[["compound_id", "rt"]].to_numpy().tolist() == [["C00022", 61.0]] * 2
    assert len(built.formulas) == 5


def test_with_the_builtin_data(build):
    built = build("id,name,formula,kegg\nglu,Ours,C5H9NO4,C00025\nnew,New,C30H20F2,\n", builtin=True)
    assert len(built.formulas) == len(builtin_database().compounds) + 1
    assert built.compounds.loc["glu", ["name", "structure"]].tolist() == ["Ours", "WHUUTDBJXJRKMK"]
    assert any("glu" in members for members in built.members.values())
    assert any("glu" in participants for participants in built.reactions.values())


def test_restriction_to_an_organism(build):
    compounds = """
        id,formula,kegg,organisms,rt [s],reactions
        tagged,C20H20F2,,Homo sapiens,,r1
        member,C21H20F2,,,,r1
        builtin,C5H9NO4,C00025,,,r2
        standard,C22H20F2,,,60,
        foreign,C23H20F2,,yeast,,r2
    """
    pathways = "pathway,compounds,organism\nH,member,human\nY,foreign;builtin,yeast\nAll,foreign;tagged,\n"
    built = build(compounds, pathways, organism="human")
    assert list(built.formulas) == ["tagged", "member", "builtin", "standard"]
    assert built.members == {"H": {"member"}, "All": {"tagged"}}
    assert list(built.reactions) == ["r1"]
    with pytest.raises(InputError, match="knows no organism 'hooman'"):
        build(compounds, organism="hooman")
    with pytest.raises(InputError, match="known to occur in plant"):
        build("id,formula\na,C23H20F2\n", organism="plant")
