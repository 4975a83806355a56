import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

from mzbayes.chemistry.everyday import VALENCES, Composition
from mzbayes.chemistry.formula import Formula, parse_formula
from mzbayes.chemistry.ions import main_ion
from mzbayes.database.normalise import normalise_compounds
from mzbayes.errors import InputError
from mzbayes.runlog import RunLog

CHOLINE = "C[N+](C)(C)CCO"
CARNITINE = "C[N+](C)(C)CC(O)CC([O-])=O"
CARNITINE_CATION = "C[N+](C)(C)CC(O)CC(O)=O"
CITRATE = "[O-]C(=O)CC(O)(CC([O-])=O)C([O-])=O"


def inchi(smiles):
    return Chem.MolToInchi(Chem.MolFromSmiles(smiles))


def key(smiles):
    return Chem.InchiToInchiKey(inchi(smiles))


def normalised(*records, log=None):
    table = pd.DataFrame([{"id": f"c{number}", **record} for number, record in enumerate(records)])
    return normalise_compounds(table, "own.tsv", log)


@pytest.mark.parametrize(
    ("record", "formula", "charge"),
    [
        ({"smiles": CHOLINE}, "C5H14NO", 1),
        ({"inchi": inchi(CHOLINE), "formula": "C5H14NO"}, "C5H14NO", 1),
        ({"inchikey": key(CHOLINE), "formula": "C5H14NO"}, "C5H14NO", 1),
        ({"formula": "C5H14NO"}, "C5H14NO", 1),
        ({"formula": "C5H14NO+"}, "C5H14NO", 1),
        ({"formula": "C12H17N4OS", "name": "Thiamine"}, "C12H17N4OS", 1),
        ({"smiles": "C[n+]1cccc(c1)C(N)=O", "name": "1-Methylnicotinamide"}, "C7H9N2O", 1),
        ({"smiles": "C[n+]1ccc(cc1)-c1cc[n+](C)cc1"}, "C12H14N2", 2),
        ({"smiles": CARNITINE}, "C7H15NO3", 0),
        ({"smiles": CARNITINE_CATION}, "C7H15NO3", 0),
        ({"inchi": inchi(CARNITINE), "formula": "C7H16NO3"}, "C7H15NO3", 0),
        ({"inchikey": key(CARNITINE_CATION), "formula": "C7H16NO3"}, "C7H15NO3", 0),
        ({"inchikey": key(CARNITINE_CATION), "formula": "C7H15NO3"}, "C7H15NO3", 0),
        ({"smiles": CITRATE}, "C6H8O7", 0),
        ({"formula": "C6H5O7", "charge": -3}, "C6H8O7", 0),
        ({"formula": "C6H8O7", "charge": -3}, "C6H8O7", 0),
        ({"formula": "[C6H5O7]3-"}, "C6H8O7", 0),
        ({"formula": "C6H5O7", "inchikey": key(CITRATE)}, "C6H8O7", 0),
        ({"formula": "C3H3O3", "name": "pyruvate"}, "C3H4O3", 0),
        ({"formula": "H12 O6 C6"}, "C6H12O6", 0),
        ({"smiles": "[Na+].CC([O-])=O"}, "C2H3NaO2", 0),
        ({"smiles": "[13CH3]C([O-])=O", "formula": "C[13C]H3O2"}, "C[13C]H4O2", 0),
    ],
)
def test_formula_and_permanent_charge(record, formula, charge):
    (compound,) = normalised(record).itertuples()
    assert (compound.formula, compound.charge) == (formula, charge)
    assert compound.mass == parse_formula(formula).mass


@pytest.mark.parametrize(
    ("record", "mz"),
    [
        ({"smiles": CHOLINE}, 104.10699),
        ({"formula": "C7H16NO3", "name": "carnitine"}, 162.11247),
        ({"formula": "C7H15NO3", "name": "carnitine"}, 162.11247),
        ({"formula": "C21H28N7O14P2", "name": "NAD+"}, 664.11640),
        ({"formula": "C21H26N7O14P2", "name": "NAD+", "charge": -1}, 664.11640),
    ],
)
def test_the_same_ion_comes_out_however_the_source_writes_it(record, mz):
    (compound,) = normalised(record).itertuples()
    assert main_ion("positive").of_charged(compound.charge).mz(compound.mass) == pytest.approx(mz, abs=2e-5)


def test_among_forms_at_ph_7_an_amine_loses_its_proton_and_choline_does_not():
    table = normalised(
        {"name": "lysine", "formula": "C6H15N2O2", "charge": 1},
        {"name": "choline", "formula": "C5H14NO", "charge": 1},
        {"name": "malate", "formula": "C4H4O5", "charge": -2},
    )
    assert table["formula"].tolist() == ["C6H14N2O2", "C5H14NO", "C4H6O5"]
    assert table["charge"].tolist() == [0, 1, 0]


def test_stereoisomers_and_protonation_states_share_a_structure():
    forms = ["C[C@H](N)C(O)=O", "C[C@@H](N)C(O)=O", "C[C@H](N)C([O-])=O", "NCCC(O)=O"]
    table = normalised(*({"smiles": smiles} for smiles in forms), {"formula": "C3H7NO2"})
    assert table["structure"].tolist() == [*3 * [key(forms[0])[:14]], key(forms[3])[:14], "c4"]
    assert (table["inchikey"][2], table["inchi"][2]) == (key(forms[0]), inchi(forms[0]))


def test_normalising_twice_changes_nothing():
    once = normalised({"smiles": CHOLINE}, {"smiles": CITRATE}, {"smiles": CARNITINE_CATION}, {"mass": 90.0})
    pd.testing.assert_frame_equal(normalise_compounds(once, "own.tsv"), once)


def test_what_is_skipped_is_reported_with_its_reason():
    log = RunLog()
    formulas = ["C2H4O2", "C2H4NO2R", "(C6H10O5)n", "glucose", ""]
    assert normalised(*({"formula": formula} for formula in formulas), log=log)["id"].tolist() == ["c0"]
    assert log.notes == [
        "own.tsv: skipped 2 compounds (c1 C2H4NO2R, c2 (C6H10O5)n) with a generic or polymer formula, "
        "which has no single mass."
    ]
    assert "(c4) with neither a formula" in log.warnings[0]
    assert "(c3 glucose) with a formula or structure that cannot be read" in log.warnings[1]
    with pytest.raises(InputError, match="every compound has a generic"):
        normalised({"formula": "RCOOH"})


def test_a_structure_of_other_atoms_is_left_out_with_a_warning():
    log = RunLog()
    (compound,) = normalised({"formula": "C3H6O3", "inchi": inchi(CHOLINE)}, log=log).itertuples()
    assert (compound.formula, compound.inchikey, compound.structure) == ("C3H6O3", "", "c0")
    assert "other atoms" in log.warnings[0]


def test_cross_references_get_one_spelling():
    table = normalised(
        {
            "id": "C00031",
            "mass": 1.0,
            "kegg": "cpd:C00267",
            "chebi": "4167, chebi:17634",
            "hmdb": "HMDB00122",
        },
        {"id": "HMDB0000148", "mass": 1.0, "kegg": "unsure"},
    )
    assert table[["kegg", "chebi", "hmdb"]].to_numpy().tolist() == [
        ["C00031;C00267", "CHEBI:4167;CHEBI:17634", "HMDB0000122"],
        ["", "", "HMDB0000148"],
    ]


def test_repeated_and_reserved_ids_get_a_free_suffix():
    log = RunLog()
    table = normalised(*({"id": name, "mass": 1.0} for name in ("a", "a", "a_2", "unknown")), log=log)
    assert table["id"].tolist() == ["a", "a_3", "a_2", "unknown_2"]
    assert table["xrefs"].tolist() == ["", "id:a", "", "id:unknown"]
    assert "got a suffix" in log.warnings[0]


@given(st.fixed_dictionaries({symbol: st.integers(symbol == "C", 200) for symbol in VALENCES}))
def test_the_fast_path_agrees_with_the_formula_parser(counts):
    formula = Formula.of(counts)
    composition = Composition.of(pd.Series([str(formula), "NaCl"]))
    assert composition.everyday.tolist() == [True, False]
    assert composition.counts[0].tolist() == [formula[symbol] for symbol in VALENCES]
    assert composition.mass[0] == formula.mass
