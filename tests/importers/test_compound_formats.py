import gzip

import pytest
from rdkit import Chem

from mzbayes.errors import InputError

ACETIC = "InChI=1S/C2H4O2/c1-2(3)4/h1H3,(H,3,4)"
ACETATE = ACETIC + "/p-1"


def sdf(smiles, tags, title=""):
    block = title + Chem.MolToMolBlock(Chem.MolFromSmiles(smiles))
    return "\n" + block + "".join(f"> <{tag}>\n{value}\n\n" for tag, value in tags.items()) + "$$$$"


@pytest.mark.parametrize(
    "tags",
    [
        ("ChEBI Name", "Formulae", "Charge", "InChI", "Secondary ChEBI ID", "Synonyms"),
        ("ChEBI NAME", "FORMULA", "CHARGE", "INCHI", "SECONDARY_ID", "SYNONYM"),
    ],
)
def test_chebi_sdf_with_old_and_new_tags(build, tags):
    values = ("acetate", "C2H3O2", -1, ACETATE, "CHEBI:13704;CHEBI:22165", "ethanoate;MeCOO")
    links = {"KEGG COMPOUND Database Links": "C00033", "PubChem Database Links": "CID: 175\nSID: 8"}
    text = sdf("CC(=O)[O-]", {"ChEBI ID": "CHEBI:30089", **dict(zip(tags, values, strict=True)), **links})
    acetate = build(text + "\n").compounds.loc["CHEBI:30089"]
    assert acetate[["name", "formula", "charge", "kegg"]].tolist() == ["acetate", "C2H4O2", 0, "C00033"]
    assert acetate["chebi"] == "CHEBI:30089;CHEBI:13704;CHEBI:22165"
    assert acetate[["xrefs", "synonyms"]].tolist() == ["pubchem:175", "ethanoate;MeCOO"]


def test_sdf_without_chemistry_tags_uses_the_molecule(build):
    records = [
        sdf(smiles, {"ChEBI ID": f"CHEBI:{number}", "ChEBI Name": name})
        for number, (name, smiles) in enumerate(
            {
                "acetate": "CC(=O)[O-]",
                "acetic acid": "CC(=O)O",
                "sodium acetate": "CC(=O)[O-].[Na+]",
                "an acid": "*C(=O)O",
                "choline": "C[N+](C)(C)CCO",
            }.items()
        )
    ]
    built = build("".join(records) + "\n")
    assert built.compounds[["name", "formula", "charge"]].to_numpy().tolist() == [
        ["acetic acid", "C2H4O2", 0],
        ["choline", "C5H14NO", 1],
    ]
    assert "(CHEBI:2): salt" in built.report
    assert "(CHEBI:3): generic" in built.report


def test_hmdb_lipid_maps_and_anonymous_sdf(build):
    built = build(
        sdf("CCO", {"DATABASE_ID": "HMDB0000108", "DATABASE_NAME": "hmdb", "GENERIC_NAME": "Ethanol"}),
        sdf("CCCC(=O)O", {"LM_ID": "LMFA01010004", "COMMON_NAME": "Butyric acid", "CHEBI_ID": "30772"}),
        sdf("NCC(=O)O", {}, title="glycine"),
    )
    assert built.compounds["name"].to_dict() == {
        "HMDB0000108": "Ethanol",
        "LMFA01010004": "Butyric acid",
        "glycine": "glycine",
    }
    assert built.compounds["chebi"]["LMFA01010004"] == "CHEBI:30772"


@pytest.mark.parametrize(
    "chemistry",
    [
        'synonym: "C2H3O2" RELATED FORMULA [ChEBI]\nsynonym: "{}" RELATED InChI [ChEBI]',
        'property_value: http://purl.obolibrary.org/obo/chebi/formula "C2H3O2" xsd:string\n'
        'property_value: http://purl.obolibrary.org/obo/chebi/inchi "{}" xsd:string',
        'property_value: chemrof:generalized_empirical_formula "C2H3O2" xsd:string\n'
        'property_value: chemrof:charge "-1" xsd:integer\n'
        'property_value: chemrof:inchi_string "{}" xsd:string',
    ],
)
def test_obo_of_each_era(build, chemistry):
    built = build(
        "format-version: 1.2\ndata-version: 7\n\n[Term]\nid: CHEBI:1\nname: acid\n\n"
        "[Term]\nid: CHEBI:2\nis_obsolete: true\n\n"
        '[Term]\nid: CHEBI:30089\nname: acetate\nalt_id: CHEBI:13704\nsynonym: "an \\"ion\\"" EXACT []\n'
        f'xref: kegg.compound:C00033 {{source="kegg"}}\n{chemistry.format(ACETATE)}\n\n'
        "[Typedef]\nid: part_of\n"
    )
    assert built.formulas == {"CHEBI:30089": "C2H4O2"}
    acetate = built.compounds.iloc[0]
    assert acetate[["kegg", "chebi", "synonyms"]].tolist() == [
        "C00033",
        "CHEBI:30089;CHEBI:13704",
        'an "ion"',
    ]
    assert acetate["inchi"] == ACETIC
    assert built.database.sources["version"].tolist() == ["7"]
    assert "(CHEBI:2): obsolete" in built.report


HMDB = """
    <hmdb xmlns="http://www.hmdb.ca"><metabolite>
      <secondary_accessions><accession>HMDB00042</accession><accession>HMDB99999</accession></secondary_accessions>
      <diseases><disease><name>A disease</name></disease></diseases>
      <accession>HMDB0000042</accession><name>Acetic acid</name><status>quantified</status>
      <chemical_formula>C2H4O2</chemical_formula><kegg_id>C00033</kegg_id><chebi_id/>
      <biological_properties><pathways>
        <pathway><name>Ethanol Degradation</name><smpdb_id>SMP00449</smpdb_id></pathway>
        <pathway><name>Lipid Synthesis TG(16:0/16:0/18:1(9Z))</name><smpdb_id>SMP1</smpdb_id></pathway>
        <pathway><name>Lipid Synthesis TG(16:0/16:0/16:0)</name><smpdb_id>SMP2</smpdb_id></pathway>
      </pathways></biological_properties>
    </metabolite><metabolite>
      <accession>HMDB0900000</accession><name>A guess</name><status>predicted</status>
      <chemical_formula>C40H50F2</chemical_formula>
    </metabolite></hmdb>
"""


def test_hmdb_xml(build):
    built = build(HMDB)
    acetic = built.compounds.loc["HMDB0000042"]
    assert acetic[["name", "kegg", "hmdb"]].tolist() == ["Acetic acid", "C00033", "HMDB0000042;HMDB0099999"]
    assert set(built.members) == {"SMP0000449", "Lipid Synthesis"}
    assert built.compounds.loc["HMDB0900000", ["organisms", "mentions"]].tolist() == ["", 0]
    # HMDB's "human" does not hide what the built-in data knows.
    assert {"human", "yeast"} <= set(acetic["organisms"].split(";"))
    assert acetic["mentions"] > 1


def test_compression_encoding_and_line_ends_do_not_matter(build, write, tmp_path):
    for text in (HMDB, sdf("CCO", {"NAME": "éthanol"}) + "\n"):
        clean, saved = write(text), tmp_path / "saved"
        saved.write_bytes(gzip.compress(clean.read_text("utf-8").replace("\n", "\r\n").encode("utf-16")))
        assert build(saved).compounds.equals(build(clean).compounds)


def test_xml_entities_are_refused(build):
    with pytest.raises(InputError, match="declares XML entities"):
        build('<!DOCTYPE hmdb [<!ENTITY a "text">]><hmdb><metabolite><name>&a;</name></metabolite></hmdb>')


BIOCYC_COMPOUNDS = """
    # Organism: Escherichia coli K-12 substr. MG1655
    # Version: 26.0
    UNIQUE-ID - ACET
    COMMON-NAME - &alpha;-<i>acet</i>ate
    ATOM-CHARGES - (4 -1)
    CHEMICAL-FORMULA - (C 2)
    CHEMICAL-FORMULA - (H 3)
    CHEMICAL-FORMULA - (O 2)
    COMMENT - A comment that goes on
    /SMILES - on this line
    DBLINKS - (LIGAND-CPD "C00033" NIL |someone| 1 NIL NIL)
    //
    UNIQUE-ID - CHLOROETHANOL
    CHEMICAL-FORMULA - (C 2)
    CHEMICAL-FORMULA - (H 5)
    CHEMICAL-FORMULA - (O 1)
    CHEMICAL-FORMULA - (CL 1)
    //
    UNIQUE-ID - Alcohols
    CHEMICAL-FORMULA - (H 1)
    CHEMICAL-FORMULA - (O 1)
    SMILES - O[R]
    //
"""
BIOCYC_PATHWAYS = """
    UNIQUE-ID - PWY-1
    REACTION-LAYOUT - (RXN-1 (:LEFT-PRIMARIES) (:DIRECTION :L2R) (:RIGHT-PRIMARIES ACET))
    REACTION-LIST - RXN-1
    //
    UNIQUE-ID - PWY-2
    REACTION-LIST - RXN-1
    //
    UNIQUE-ID - SUPER-PWY
    REACTION-LIST - PWY-1
    //
"""


def test_biocyc(build):
    reactions = (
        "UNIQUE-ID - RXN-1\nLEFT - CHLOROETHANOL\n^COEFFICIENT - 2\nLEFT - |Alcohols|\nRIGHT - ACET\n//\n"
    )
    built = build(BIOCYC_PATHWAYS, reactions, BIOCYC_COMPOUNDS)
    assert built.formulas == {"ACET": "C2H4O2", "CHLOROETHANOL": "C2H5ClO"}
    assert built.compounds.loc["ACET", ["name", "kegg"]].tolist() == ["α-acetate", "C00033"]
    assert built.compounds["organisms"]["CHLOROETHANOL"].startswith("ecoli")
    assert built.reactions == {"RXN-1": {"CHLOROETHANOL": -1, "ACET": 1}}
    assert built.members == {"PWY-1": {"ACET"}, "PWY-2": {"ACET", "CHLOROETHANOL"}, "SUPER-PWY": {"ACET"}}
    with pytest.raises(InputError, match=r"add compounds\.dat and reactions\.dat"):
        build(BIOCYC_PATHWAYS)


def test_modelseed(build):
    compounds = """
        id~name~formula~mass~charge~is_obsolete~aliases~smiles
        cpd1~Acetate~C2H3O2~59.0~-1~0~Name: ethanoate|KEGG: C00033~CC(=O)[O-]
        cpd2~Ethanal~C2H4O~44.0~0~0~null~null
        cpd3~Old~C2H4O~44.0~0~1~null~null
    """
    reactions = """
        id~name~stoichiometry~equation~pathways~is_obsolete
        rxn1~oxidation~-1:cpd2:0:"A"~(1) cpd2[0] => (0.5) cpd1[0]~MetaCyc: Class (all); PWY-1 (one (I))~0
        rxn2~uptake~-1:cpd1:1:"B"~(1) cpd1[1] <=> (1) cpd1[0]~null~0
    """
    built = build(compounds, reactions)
    assert built.formulas == {"cpd1": "C2H4O2", "cpd2": "C2H4O"}
    assert built.compounds["mass"]["cpd1"] == pytest.approx(60.02113, abs=1e-5)
    assert built.reactions == {"rxn1": {"cpd2": -1, "cpd1": 1}}
    assert built.pathways["name"].to_dict() == {"PWY-1": "one (I)"}


def test_pubchemlite(build):
    built = build(
        f'Identifier,FirstBlock,MolecularFormula,InChI,CompoundName\n176,QTBSB,C2H4O2,"{ACETIC}",acetic\n'
    )
    assert built.compounds.loc["CID176", ["xrefs", "structure"]].tolist() == ["pubchem:176", "QTBSBXVTEAMEQO"]


def test_chebi_tables_complete_each_other(build):
    built = build(
        "ID~CHEBI_ACCESSION~NAME\n15366~CHEBI:15366~acetic acid\n", f"CHEBI_ID~InChI\n15366~{ACETIC}\n"
    )
    assert built.compounds.loc["CHEBI:15366", ["name", "formula"]].tolist() == ["acetic acid", "C2H4O2"]


def test_ipapy2_library_gives_each_compound_once(build):
    row = "ac,{},acetic acid,C2H4O2,,M-H,59.01:100\n"
    built = build(
        "compound_id,id,name,formula,inchi,precursorType,spectrum\n" + row.format(1) + row.format(2)
    )
    assert built.formulas == {"ac": "C2H4O2"}
