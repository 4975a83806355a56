import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mzbayes.chemistry.formula import parse_formula
from mzbayes.chemistry.ions import parse_ion_form
from mzbayes.errors import InputError

# Atomic masses, typed out so as not to depend on the library that the package uses.
H, C, N, O, NA, K, CL = 1.00782503, 12.0, 14.00307401, 15.99491462, 22.98976928, 38.96370649, 34.96885268  # noqa: E741
ELECTRON = 0.00054858
GLUCOSE = 6 * C + 12 * H + 6 * O
PIECES = [*"M[]()+-0123 .", "H", "Na", "NH4", "H2O", "FA", "Ac", "Cl", "[M", "]+", "]2-", "²"]


@pytest.mark.parametrize(
    ("text", "mz"),
    [
        ("[M+H]+", GLUCOSE + H - ELECTRON),
        ("[M-H]-", GLUCOSE - H + ELECTRON),
        ("[M+Na]+", GLUCOSE + NA - ELECTRON),
        ("M+K", GLUCOSE + K - ELECTRON),
        ("M+NH4+", GLUCOSE + N + 4 * H - ELECTRON),
        ("M+Cl", GLUCOSE + CL + ELECTRON),
        ("M+FA-H", GLUCOSE + C + H + 2 * O + ELECTRON),
        ("[M+H-2H2O]+", GLUCOSE - 3 * H - 2 * O - ELECTRON),
        ("M+ACN+H", GLUCOSE + 2 * C + 4 * H + N - ELECTRON),
        ("[M+H+Na]2+", (GLUCOSE + H + NA) / 2 - ELECTRON),
        ("M-3H", (GLUCOSE - 3 * H) / 3 + ELECTRON),
        ("[3M+Na-2H]-", 3 * GLUCOSE + NA - 2 * H + ELECTRON),
        ("[M]+•", GLUCOSE - ELECTRON),
    ],
)
def test_mz_of_glucose(text, mz):
    form = parse_ion_form(text)
    assert form.mz(parse_formula("C6H12O6").mass) == pytest.approx(mz, abs=1e-6)
    assert form.neutral_mass(mz) == pytest.approx(GLUCOSE, abs=1e-6)


@pytest.mark.parametrize(
    "spellings",
    [
        ("[M+H]+", "[M+H]1+", "M+H", "[M+H]+1", "(M+H)+", "M+H[1+]", "[M + H]⁺"),
        ("[M-H]-", "[M−H]−", "[(M-H)]-", "M-H[-]", "[M-H]-1"),
        ("[M+2H]2+", "M+2H", "[M+H+H]++", "M+2H 2+", "M+2H[2+]", "[M+2H]²⁺"),
        ("[M+HCOO]-", "[M+FA-H]-", "[M+FA]-", "M+Formate"),
        ("[M+CH3COO]-", "[M+Hac-H]-", "[M+Ac]-", "[M+Ac-H]-"),
        ("[M+H-H2O]+", "M-H2O+H", "[M+H-H20]+"),
    ],
)
def test_dialects_are_equal(spellings):
    assert len({parse_ion_form(text) for text in spellings}) == 1


@pytest.mark.parametrize(
    ("formula", "text", "mz"),
    [
        ("C12H22O11", "[M+H-C6H10O5]+", 181.07066),
        ("C6H12O6", "[2M-H+2NH4]+", 395.18715),
        ("C20H32N6O12S2", "[M+2H]2+", 307.08326),
    ],
)
def test_known_ions(formula, text, mz):
    assert parse_ion_form(text).mz(parse_formula(formula).mass) == pytest.approx(mz, abs=1e-5)


def test_a_permanent_cation_takes_no_proton():
    form = parse_ion_form("[M+H]+").of_charged(1)
    assert str(form) == "[M]+"
    assert form.mz(parse_formula("C5H14NO").mass) == pytest.approx(104.10699, abs=1e-5)


def test_a_loss_needs_its_atoms():
    assert parse_ion_form("[M+H-NH3]+").ion_formula(parse_formula("C6H12O6")) is None


@pytest.mark.parametrize("text", ["", "H+", "[M+H]+-", "M-H2O", "[0M+H]+", "[M+Xx]+", "[M+H]0+"])
def test_refusals(text):
    with pytest.raises(InputError):
        parse_ion_form(text)


@settings(derandomize=True, deadline=None, database=None, max_examples=500)
@given(
    st.text(max_size=12)
    | st.builds(
        "{}{}{}".format,
        st.sampled_from(["[M+", "M-", "[2M+", ""]),
        st.lists(st.sampled_from(PIECES), max_size=6).map("".join),
        st.sampled_from(["]+", "]-", "H", "+", ""]),
    )
)
def test_any_text_gives_an_ion_form_or_our_error(text):
    try:
        form = parse_ion_form(text)
    except InputError:
        return
    assert parse_ion_form(form.name) == form
    assert form.neutral_mass(form.mz(200.0)) == pytest.approx(200.0)
