import molmass
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rdkit import Chem
from rdkit.Chem import Descriptors, rdMolDescriptors

from mzbayes.chemistry.formula import Formula, parse_charged_formula, parse_formula
from mzbayes.errors import InputError

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=300)
PIECES = [*"CHNOPSD()[].+-·0129 ₂", "Cl", "Na", "[13C]", "[2H]", "13", "Xx", "n"]
COUNTS = st.dictionaries(
    st.sampled_from(["C", "H", "N", "O", "P", "S", "Cl", "Br", "Fe", "Co", "Se", "[13C]", "[2H]"]),
    st.integers(1, 200),
    min_size=1,
)


@pytest.mark.parametrize(
    "smiles",
    [
        "OCC1OC(O)C(O)C(O)C1O",
        "CSCCC(N)C(=O)O",
        "NC(Cc1cc(I)c(O)c(I)c1)C(=O)O",
        "ClC(Cl)(Br)F",
        "OP(=O)(O)OCC(O)C=O",
        "C[Se]CCC(N)C(=O)O",
        "OB(O)O",
    ],
)
def test_mass_and_hill_order_agree_with_rdkit(smiles):
    molecule = Chem.MolFromSmiles(smiles)
    formula = parse_formula(rdMolDescriptors.CalcMolFormula(molecule))
    assert formula.mass == pytest.approx(Descriptors.ExactMolWt(molecule), abs=1e-5)
    if formula["C"]:
        assert str(formula) == rdMolDescriptors.CalcMolFormula(molecule)


@pytest.mark.parametrize(
    ("text", "hill", "charge"),
    [
        ("C6 H12 O6", "C6H12O6", 0),
        ("C₆H₁₂O₆", "C6H12O6", 0),
        ("C5H9N1O4", "C5H9NO4", 0),
        ("CH3(CH2)2COOH", "C4H8O2", 0),
        ("CuSO4.5H2O", "CuH10O9S", 0),
        ("K4[Fe(CN)6]", "C6FeK4N6", 0),
        ("C5[13C]H9D3O6", "C5[13C]H9[2H]3O6", 0),
        ("[13C6]H12O6", "[13C]6H12O6", 0),
        ("C5H14NO+", "C5H14NO", 1),
        ("C6H5O7-3", "C6H5O7", -3),
        ("[C6H5O7]3-", "C6H5O7", -3),
        ("SO4--", "O4S", -2),
    ],
)
def test_spellings(text, hill, charge):
    formula, found = parse_charged_formula(text)
    assert (str(formula), found) == (hill, charge)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "ATP",
        "C6H11O5R",
        "(C6H10O5)n",
        "c6h12o6",
        "C6H12O6)",
        "[99C]H4",
        "C6.0H12.0O6.0",
        "C99999",
        "CH" * 300,
    ],
)
def test_refusals(text):
    with pytest.raises(InputError):
        parse_formula(text)


@seeded
@given(st.one_of(st.text(max_size=20), st.lists(st.sampled_from(PIECES), max_size=12).map("".join)))
def test_any_text_gives_a_formula_or_our_error(text):
    try:
        formula = parse_formula(text)
    except InputError:
        return
    assert formula.possible
    assert formula.mass > 0
    assert parse_formula(str(formula)) == formula


@seeded
@given(COUNTS, COUNTS)
def test_formulas_add_up(first, second):
    left, right = Formula.of(first), Formula.of(second)
    assert parse_formula(f"{left}({right})2") == left + right * 2
    assert (left + right) - right == left
    assert left.mass == pytest.approx(molmass.Formula(str(left)).monoisotopic_mass, abs=1e-8)
