import pytest

from mzbayes.errors import InputError

GLUTAMATE = "id,name,formula\nglu,Glutamate,C5H9NO4"


def ions(built):
    return set(built.named[["feature_id", "compound_id", "adduct", "isotope"]].itertuples(False, None))


def test_a_candidate_describes_its_ion(problem):
    built = problem("id,mz,rt\na,170.0425,60\nb,500,60", GLUTAMATE)
    assert built.priors["compound_id"].tolist() == ["glu", "unknown", "unknown"]
    row = built.priors.iloc[0]
    assert (row["adduct"], row["ion_formula"], row["main_ion"]) == ("[M+Na]+", "C5H9NNaO4", 0)
    assert row["theoretical_mz"] == pytest.approx(170.042379, abs=1e-6)
    assert row["ppm_error"] == pytest.approx(0.71, abs=0.01)


def test_forms_can_be_added_or_replaced(problem):
    table = "id,mz,rt\nh,148.0604,60\nk,186.0163,60\nwater,130.0499,60"
    more = problem(table, GLUTAMATE, extra_adducts=("M+K, [M+H-H2O]+",))
    assert {ion[0] for ion in ions(more)} == {"h", "k", "water"}
    assert {ion[0] for ion in ions(problem(table, GLUTAMATE, adducts=("[M+K]+",)))} == {"k"}


def test_a_loss_needs_its_atoms(problem):
    # The second has the mass that adenine would have less water, though it has no oxygen.
    compounds = "id,name,formula\nade,Adenine,C5H5N5\nglu,Glutamate,C5H9NO4"
    built = problem("id,mz,rt\na,130.0499,60\nb,118.0512,60", compounds, extra_adducts=("[M+H-H2O]+",))
    assert ions(built) == {("a", "glu", "[M+H-H2O]+", "")}


def test_a_compound_has_its_own_forms_and_main_ion(problem):
    compounds = """id,name,formula,adducts_positive,main_positive
        glc,Glucose,C6H12O6,M+K,M+Na
        fru,Fructose,C6H12O6,,"""
    built = problem("id,mz,rt\nh,181.0707,60\nna,203.0526,60\nk,219.0265,60", compounds)
    main = built.named.set_index(["feature_id", "compound_id"])["main_ion"].to_dict()
    assert main == {("h", "glc"): 0, ("h", "fru"): 1, ("na", "glc"): 1, ("na", "fru"): 0, ("k", "glc"): 0}


@pytest.mark.parametrize("written", ["", "M+H", "[M]+"])
def test_a_permanent_cation_is_one_candidate_however_its_form_is_written(problem, written):
    built = problem("id,mz,rt\na,104.1070,60", f"id,name,formula,main_positive\nc,Choline,C5H14NO+,{written}")
    assert built.named[["adduct", "ion_formula", "main_ion"]].to_numpy().tolist() == [["[M]+", "C5H14NO", 1]]


def test_a_compound_with_a_mass_alone(problem):
    built = problem("id,mz,rt\na,146.0459,60", "id,name,mass\nx,Something,147.05316", polarity="negative")
    assert built.named[["adduct", "ion_formula"]].to_numpy().tolist() == [["[M-H]-", ""]]


def test_an_isotopologue_needs_its_parent_near_in_time(problem):
    table = "id,mz,rt\na,148.0604,60\nnear,149.0638,62\nfar,149.0638,300"
    assert ions(problem(table, GLUTAMATE)) == {("a", "glu", "[M+H]+", ""), ("near", "glu", "[M+H]+", "13C")}


@pytest.mark.parametrize("model", ["ipa", "probmetab"])
def test_a_row_without_a_mass_is_unknown(problem, model):
    table = "variableMetadata,mz,rt\na,148.0604,60\nb,NA,60\nc,NA,60"
    assert ions(problem(table, GLUTAMATE, model=model)) == {("a", "glu", "[M+H]+", "")}


def test_a_form_that_cannot_be_read_is_refused(problem):
    with pytest.raises(InputError, match="'sodium' is not an ion form"):
        problem("id,mz,rt\na,148.0604,60", extra_adducts=("sodium",))


@pytest.mark.parametrize(("stated", "warned"), [("positive", True), ("negative", False)])
def test_the_wrong_polarity_is_noticed(problem, test_data, stated, warned):
    built = problem((test_data / "table_negative.tsv").read_text(), polarity=stated)
    assert any("mode far better" in warning for warning in built.log.warnings) == warned
