import pytest

from mzbayes.errors import InputError

LEVEL_3 = """
    <sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" xmlns:fbc="urn:fbc" xmlns:groups="urn:groups"
      xmlns:rdf="urn:rdf" xmlns:bqbiol="urn:bq"><model metaid="meta" id="toy">{}</model></sbml>
"""


def annotation(resource, relation="is"):
    return (
        f"<annotation><rdf:RDF><rdf:Description><bqbiol:{relation}><rdf:Bag>"
        f'<rdf:li rdf:resource="{resource}"/></rdf:Bag></bqbiol:{relation}>'
        "</rdf:Description></rdf:RDF></annotation>"
    )


def species(identifier, name, formula, charge=None, inside="", compartment="c"):
    charged = "" if charge is None else f'fbc:charge="{charge}"'
    return (
        f'<species id="{identifier}" name="{name}" compartment="{compartment}" {charged} '
        f'fbc:chemicalFormula="{formula}">{inside}</species>'
    )


def reaction(identifier, left, right, inside=""):
    sides = [
        "".join(f'<speciesReference species="{name}"/>' for name in side.split()) for side in (left, right)
    ]
    return (
        f'<reaction id="{identifier}">{inside}<listOfReactants>{sides[0]}</listOfReactants>'
        f"<listOfProducts>{sides[1]}</listOfProducts></reaction>"
    )


def group(name, member):
    return f'<groups:group groups:name="{name}"><groups:member groups:idRef="{member}"/></groups:group>'


def model(*parts):
    return LEVEL_3.format("".join(parts))


FERMENTATION = (
    species("M_pyr_c", "Pyruvate", "C3H3O3", -1, annotation("https://identifiers.org/kegg.compound/C00022")),
    species("M_pyr_m", "Pyruvate", "C3H3O3", -1, compartment="m"),
    species("M_lac__L_c", "Lactate", "C3H5O3", -1, annotation("urn:miriam:obo.chebi:CHEBI%3A16651")),
    species(
        "M_lac__L_m", "Lactate", "C3H5O3", -1, annotation("http://identifiers.org/chebi/CHEBI:1", "hasPart")
    ),
    species("M_nad_c", "NAD", "C21H26N7O14P2", -1),
    species("M_h_c", "H+", "H", 1),
    reaction("R_LDH", "M_lac__L_c M_nad_c", "M_pyr_c M_h_c"),
    reaction("R_LDHm", "M_lac__L_m M_nad_c", "M_pyr_m M_h_c"),
    reaction("R_PYRt", "M_pyr_c", "M_pyr_m"),
    reaction("R_EX", "M_pyr_c", ""),
    group("Fermentation", "R_LDHm"),
    group("Transport, mitochondrial", "R_PYRt"),
)


def test_level_3(build):
    built = build(model(annotation("https://identifiers.org/taxonomy/511145"), *FERMENTATION))
    assert built.formulas == {"pyr": "C3H4O3", "lac__L": "C3H6O3", "nad": "C21H27N7O14P2"}
    assert (built.compounds["kegg"]["pyr"], built.compounds["chebi"]["lac__L"]) == ("C00022", "CHEBI:16651")
    assert built.reactions == {"toy:LDH": {"lac__L": -1, "nad": -1, "pyr": 1}}
    assert built.members == {"toy:Fermentation": {"pyr", "lac__L"}}
    assert built.pathways["organisms"].tolist() == ["ecoli"]
    assert "2 records (toy:PYRt, toy:EX): transport" in built.report


def test_level_2_with_notes(build):
    def old(identifier, name, charge, formula):
        notes = f"<notes><html:p>FORMULA: {formula}</html:p></notes>"
        return (
            f'<species id="{identifier}" name="{name}" compartment="C_c" charge="{charge}">{notes}</species>'
        )

    parts = (
        old("M_lac_DASH_L_c", "_L-Lactate", -1, "C3H5O3"),
        old("M_pyr_c", "Pyruvate", -1, "C3H3O3"),
        old("M_pa_c", "Phosphatidate", -100, "C1836H3398O400P50"),
        reaction(
            "R_LDH", "M_lac_DASH_L_c", "M_pyr_c", "<notes><html:p>SUBSYSTEM: S_Acid_Making</html:p></notes>"
        ),
    )
    built = build(f'<sbml xmlns:html="urn:html" level="2"><model id="old">{"".join(parts)}</model></sbml>')
    assert built.compounds["name"].to_dict() == {"lac__L": "L-Lactate", "pyr": "Pyruvate"}
    assert built.pathways["name"].tolist() == ["Acid Making"]


def test_formulas_as_the_ends_of_names(build):
    built = build(
        model(species("M_ac_c", "M_Acetic_acid_C2H3O2", "", -1), species("M_e_c", "M_Ethanol_C2H6O", ""))
    )
    assert built.compounds.loc["ac", ["name", "formula"]].tolist() == ["Acetic acid", "C2H4O2"]
    assert list(build(model(species("a", "Vitamin B12", ""), species("b", "Ethanol", "C2H6O"))).formulas) == [
        "b"
    ]


def test_numbered_species_are_joined_by_name(build):
    parts = (species("s_01", "ethanol [cytoplasm]", "C2H6O"), species("s_02", "ethanol [nucleus]", "C2H6O"))
    assert build(model(*parts)).compounds["name"].to_dict() == {"s_01": "ethanol"}


def test_cations_lose_a_proton_only_if_they_can(build):
    parts = (species("a", "Putrescine", "C4H14N2", 2), species("b", "Betaine aldehyde", "C5H12NO", 1))
    built = build(model(*FERMENTATION, *parts))
    assert built.compounds.loc[["a", "b"], ["formula", "charge"]].to_numpy().tolist() == [
        ["C4H12N2", 0],
        ["C5H12NO", 1],
    ]


def test_a_model_of_ions_without_charges(build):
    built = build(
        model(
            species("M_atp_c", "ATP", "C10H12N5O13P3"),
            species("M_pi_c", "Phosphate", "HO4P"),
            species("M_pyr_c", "Pyruvate", "C3H3O3"),
            species("x", "Something new", "C9H8O8F2"),
        )
    )
    assert built.formulas == {"atp": "C10H16N5O13P3", "pi": "H3O4P", "pyr": "C3H4O3", "x": "C9H8F2O8"}
    assert "1 other compound (x) may be off" in built.warnings


def test_species_without_formulas_are_looked_for_in_other_files(build, acids):
    text = model(
        species("a", "A", "", inside=annotation("http://identifiers.org/kegg.compound:C00022")),
        species("b", "B", "", inside=annotation("http://identifiers.org/CHEBI:422")),
        reaction("r", "a", "b"),
    )
    assert build(text, acids).reactions == {"toy:r": {"pyr": -1, "lac": 1}}
    with pytest.raises(InputError, match="companion"):
        build(text)


def test_a_model_that_names_no_organism_is_of_the_one_asked_for(build):
    built = build(model(*FERMENTATION), organism="Danio rerio")
    assert len(built.formulas) == 3
    assert "taken to be of danio rerio" in built.report
