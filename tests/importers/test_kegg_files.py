import pytest

from mzbayes.errors import InputError

COMPOUNDS = """
    ENTRY       C00022                      Compound
    NAME        Pyruvate;
                2-Oxo-
                propanoate
    FORMULA     C3H4O3
    REACTION    R00703
                R00258
    PATHWAY     map00620  Pyruvate metabolism
                map01100  Metabolic pathways
    DBLINKS     PubChem: 3324
                ChEBI: 15361
                       32816
    ///
    ENTRY       C00186                      Compound
    NAME        Lactate
    FORMULA     C3H6O3
    PATHWAY     PATH: ko00620  Pyruvate metabolism
    ///
    ENTRY       C00114                      Compound
    NAME        Choline
    FORMULA     C5H14NO
    ///
    ENTRY       C00369                      Compound
    NAME        Starch
    FORMULA     (C12H20O10)n
    ///
"""
REACTION = """
    ENTRY       R00703                      Reaction
    NAME        lactate oxidation
    EQUATION    2 C00186 + C00003 + n C00369(n+1) <=> C00022 +
                C00080
    PATHWAY     rn00010  Glycolysis
    ///
"""
KGML = """
    <?xml version="1.0"?>
    <!DOCTYPE pathway SYSTEM "absent.dtd">
    <pathway name="path:{0}00620" title="Pyruvate metabolism">
      <entry id="1" name="cpd:C00022" type="compound"/><entry id="2" name="cpd:C00186" type="compound"/>
      <entry id="3" name="cpd:C00041" type="compound"/>
      <reaction name="rn:R00703 rn:R00704">
        <substrate name="cpd:C00186"/><product name="cpd:C00022"/>
      </reaction>
    </pathway>
"""


def test_compound_entries(build):
    built = build(COMPOUNDS)
    assert built.formulas == {"C00022": "C3H4O3", "C00186": "C3H6O3", "C00114": "C5H14NO"}
    pyruvate = built.compounds.loc["C00022"]
    assert pyruvate[["synonyms", "chebi", "xrefs"]].tolist() == [
        "2-Oxo-propanoate",
        "CHEBI:15361;CHEBI:32816",
        "",
    ]
    assert built.compounds["charge"]["C00114"] == 1
    assert built.members == {"map00620": {"C00022", "C00186"}}
    assert set(built.reactions) == {"R00703", "R00258"}
    assert "C00369" in built.report
    assert "(map01100): overview map" in built.report


@pytest.mark.parametrize("files", [(COMPOUNDS, REACTION), (REACTION, COMPOUNDS), (COMPOUNDS + REACTION,)])
def test_an_equation_gives_sides_to_listed_reactions(build, files):
    built = build(*files)
    assert built.reactions["R00703"] == {"C00186": -1, "C00022": 1}
    assert built.members["map00010"] == {"C00186", "C00022"}


def test_pathway_entry_of_an_organism(build, acids):
    entry = """
        ENTRY       mmu00620                    Pathway
        NAME        Pyruvate metabolism - Mus musculus (house mouse)
        COMPOUND    C00022  Pyruvate
                    C00186  Lactate
        ///
    """
    built = build(acids, entry)
    assert built.members == {"mmu00620": {"pyr", "lac"}}
    assert built.pathways.loc["mmu00620"].tolist() == ["Pyruvate metabolism", "mouse"]


def test_link_and_list_tables_in_either_direction(build, acids):
    built = build(
        acids,
        "rn:R00703~cpd:C00022\nrn:R00703~cpd:C00186\n",
        "cpd:C00041~md:M00171\n",
        "path:map00620~md:M00171\npath:map00620~rn:R00703\n",
        "M00171~Alanine cycle\n",
        "R00703~lactate oxidation; Lactate <=> Pyruvate\n",
    )
    assert built.reactions == {"R00703": {"pyr": 0, "lac": 0}}
    assert built.members == {"M00171": {"ala"}, "map00620": {"ala", "pyr", "lac"}}
    assert built.pathways["name"]["M00171"] == "Alanine cycle"
    assert set(built.database.reactions["name"]) == {"lactate oxidation"}


def test_an_organisms_list_of_pathways_takes_the_members_of_the_reference_maps(build):
    built = build(COMPOUNDS, "hsa00620~Pyruvate metabolism - Homo sapiens (human)\n")
    assert built.members == {"hsa00620": {"C00022", "C00186"}}


@pytest.mark.parametrize(
    ("prefix", "members"),
    [("hsa", {"hsa00620": {"pyr", "lac"}}), ("ko", {"map00620": {"pyr", "lac", "ala"}})],
)
def test_kgml(build, acids, prefix, members):
    built = build(acids, KGML.format(prefix))
    assert built.members == members
    assert built.reactions["R00703"] == built.reactions["R00704"] == {"lac": -1, "pyr": 1}


@pytest.mark.parametrize("text", [REACTION, KGML.format("hsa"), "rn:R00703~cpd:C00022\n"])
def test_alone_they_name_their_companion(build, text):
    with pytest.raises(InputError, match="companion file: add KEGG's compound flat file"):
        build(text)


def test_a_file_cut_short_is_noticed(build):
    assert "cut short" in build(COMPOUNDS.partition("PATHWAY")[0]).warnings
