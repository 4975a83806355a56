import pandas as pd
import pytest

from mzbayes.errors import InputError

REACTOME = """
    32816~R-HSA-1~address~Pyruvate metabolism~TAS~Homo sapiens
    422~R-HSA-1~address~Pyruvate metabolism~TAS~Homo sapiens
    16977~R-DRE-1~address~Pyruvate metabolism~IEA~Danio rerio
"""


def test_reactome(build, acids):
    built = build(acids, REACTOME)
    assert built.members == {"R-HSA-1": {"pyr", "lac"}, "R-DRE-1": {"ala"}}
    assert built.pathways["organisms"].tolist() == ["human", "danio rerio"]
    entities = "422~R-ALL-9~lactate [cytosol]~R-HSA-1~address~Pyruvate metabolism~TAS~Homo sapiens\n"
    assert build(acids, entities).members == {"R-HSA-1": {"lac"}}


@pytest.mark.parametrize("ids", [["P12345"], range(6000)])
def test_reactome_files_of_proteins_and_genes_are_refused(build, acids, ids):
    with pytest.raises(InputError, match="genes or proteins"):
        build(acids, "".join(f"{gene}~R-HSA-1~address~Name~TAS~Homo sapiens\n" for gene in ids))


def test_gmt_members_by_any_identifier_or_name(build, acids):
    built = build(acids, "P1~Acids~cpd:C00022~chebi:422~absent\nAmino acids~KEGG~ALANINE\n")
    assert built.members == {"P1": {"pyr", "lac"}, "Amino acids": {"ala"}}
    assert built.pathways["name"].tolist() == ["Acids", "Amino acids"]
    assert "1 compound (absent)" in built.report


def test_bare_numbers_are_not_guessed(build, acids):
    text = "P1~Acids~32816~422\n"
    unsettled = build(acids, text)
    assert not unsettled.members
    assert "--numeric-ids" in unsettled.warnings
    assert build(acids, text, numeric_ids="chebi").members == {"P1": {"pyr", "lac"}}
    with pytest.raises(InputError, match="genes"):
        build(acids, "Signalling%WikiPathways_1%WP1%Homo sapiens~address~422~7\n")


@pytest.mark.parametrize(
    "text",
    [
        "id~equation\nr1~2 lac + nad <=> pyr\n",
        "Reaction ID;Formula\nr1;lac[c] + nad[c] --> pyr[c]\n",
        "Our reactions\n\nid,reaction\nr1,Lactic acid + C00003 → CHEBI:32816\n",
        "reaction~substrates~products\nr1~lac; nad~pyr\n",
        "id~left~right\nr1~C00186 C00003~2 C00022\n",
        "reaction_id,compound_id,side\nr1,lac,substrate\nr1,nad,-2\nr1,pyr,Product\n",
    ],
)
def test_reaction_tables(build, acids, text):
    assert build(acids, text).reactions == {"r1": {"lac": -1, "nad": -1, "pyr": 1}}


def test_a_reaction_table_in_a_workbook(build, acids, tmp_path):
    path = tmp_path / "reactions.xlsx"
    pd.DataFrame({"ID": ["r1"], "Equation": ["lac -> pyr"]}).to_excel(path, index=False, startrow=2)
    assert build(acids, path).reactions == {"r1": {"lac": -1, "pyr": 1}}


def test_faults_in_reaction_tables_name_the_row(build, acids):
    assert "(row 3): no equation" in build(acids, "id,equation\nr1,lac -> pyr\nr2,lac\n").report
    with pytest.raises(InputError, match="row 2: 'up' is not a side"):
        build(acids, "reaction,compound,side\nr1,lac,up\n")


@pytest.mark.parametrize(
    "text",
    [
        "pathway_id~name~compounds\nP~Acids~pyr;lac\n",
        'id,name,members\nP,Acids,"C00022, C00186"\n',
        "Pathway,Pathway name,Compound\nP,Acids,pyr\nP,Acids,Lactic acid\n",
        "pathway,name,reactions\nP,Acids,r1\n",
    ],
)
def test_pathway_tables(build, acids, text):
    built = build(acids, "id,equation\nr1,lac + nad + water = pyr\n", text)
    assert built.members == {"P": {"pyr", "lac"}}
    assert built.pathways["name"]["P"] == "Acids"


def test_pathways_that_contain_each_other(build, acids):
    built = build(acids, "id,equation,pathway\nr1,lac = pyr,A\n", "pathway,reactions\nA,B\nB,A\n")
    assert built.members == {"A": {"lac", "pyr"}, "B": {"lac", "pyr"}}
