import pandas as pd

from mzbayes.database import Database, builtin_database
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.model import COLUMNS
from mzbayes.database.normalise import normalise
from mzbayes.database.organisms import pathways_of

L_PROLINE, D_PROLINE, PROLINE = "OC(=O)[C@@H]1CCCN1", "OC(=O)[C@H]1CCCN1", "OC(=O)C1CCCN1"


def own(*records, **tables):
    compounds = pd.DataFrame([{"id": f"c{number}", **record} for number, record in enumerate(records)])
    return normalise(Database(compounds, **tables), "own.tsv")


def test_each_kind_of_link_finds_glutamate():
    ways = [{"kegg": "C00025"}, {"chebi": "16015"}, {"hmdb": "HMDB00148"}, {"name": "L-GLUTAMIC ACID"}]
    records = [{"formula": "C5H9NO4", **way} for way in ways]
    for record in [*records, {"smiles": "N[C@@H](CCC([O-])=O)C(O)=O"}, {"id": "C00025", "mass": 147.0532}]:
        (compound,) = with_builtin_knowledge(own(record)).compounds.itertuples()
        assert (compound.builtin_id, compound.kegg[:6], compound.prevalence) == ("cpd00023", "C00025", 3), (
            record
        )
        assert compound.structure == "WHUUTDBJXJRKMK"
        assert compound.smiles and compound.mentions and "ecoli" in compound.organisms


def test_an_identifier_or_name_with_another_formula_links_nothing():
    database = own({"formula": "C5H9NO3", "kegg": "C00025"}, {"formula": "C5H9NO3", "name": "L-Glutamate"})
    linked = with_builtin_knowledge(database)
    pd.testing.assert_frame_equal(linked.compounds, database.compounds)
    assert linked.pathways.empty


def test_stereoisomers_keep_their_own_standing_and_a_lone_one_stands_for_all():
    both = with_builtin_knowledge(own({"smiles": D_PROLINE}, {"smiles": L_PROLINE})).compounds
    assert both["prevalence"].tolist() == [0, 3]
    (lone,) = with_builtin_knowledge(own({"smiles": D_PROLINE})).compounds.itertuples()
    assert (lone.prevalence, lone.kegg, lone.name) == (3, "C00763", "D-Proline")
    assert with_builtin_knowledge(own({"smiles": PROLINE})).compounds["prevalence"].tolist() == [3]


def test_an_anomer_does_not_rival_the_everyday_entry():
    database = own({"id": "C00267", "formula": "C6H12O6"}, {"id": "C00031", "formula": "C6H12O6"})
    compounds = with_builtin_knowledge(database).compounds
    assert compounds["prevalence"].tolist() == [0, 3]
    assert compounds["structure"].nunique() == 1


def test_what_the_user_gave_is_kept():
    record = {"name": "Pro", "smiles": L_PROLINE, "organisms": "fish", "prevalence": 1, "kegg": "C99999"}
    memberships = pd.DataFrame({"pathway_id": ["mine"], "compound_id": ["c0"]})
    linked = with_builtin_knowledge(own(record, memberships=memberships))
    assert linked.compounds.loc[0, list(record)].to_dict() == record
    assert linked.pathways["pathway_id"].tolist() == ["mine"]


def test_pathways_are_lent_under_the_users_ids_and_only_once():
    once = with_builtin_knowledge(own({"smiles": L_PROLINE}, {"mass": 999.0}))
    pathways, memberships = pathways_of(once, "yeast")
    assert "Arginine and proline metabolism" in pathways["name"].tolist()
    assert set(memberships["compound_id"]) == {"c0"}
    twice = with_builtin_knowledge(once)
    for name in COLUMNS:
        pd.testing.assert_frame_equal(getattr(twice, name), getattr(once, name))


def test_the_builtin_database_needs_nothing():
    database = builtin_database()
    assert with_builtin_knowledge(database) is database
