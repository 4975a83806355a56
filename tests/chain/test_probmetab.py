import math

import pytest

from mzbayes.sampling import sample_posterior
from mzbayes.settings.sample import SampleSettings

CAMERA = """id,mz,rt,s1,isotopes,adduct,pcgroup
    main,148.0604,60,1e6,[1][M]+,[M+H]+ 147.053,1
    heavy,149.0638,60,6e4,[1][M+1]+,,1
    potassium,186.0163,60,3e5,[2][M]+,[M+K]+ 147.053 [M+H]+ 185.009,1
    both,187.0197,60,2e4,[2][M+1]+,,1
    amide,147.0764,90,1e6,,[M+Na]+ 124.087,2"""


def test_camera_columns_reduce_features_to_molecular_ions(problem):
    built = problem(CAMERA, model="probmetab")
    described = built.named.groupby("feature_id")[["adduct", "isotope", "parent_id"]].first()
    assert described.T.to_dict("list") == {
        "main": ["[M+H]+", "", ""],
        "heavy": ["[M+H]+", "13C", "main"],
        "potassium": ["[M+K]+", "", "main"],
        "both": ["[M+K]+", "13C", "potassium"],
        # No other peak bears its label out.
        "amide": ["[M+H]+", "", ""],
    }
    posterior = sample_posterior(built.priors, built.links, SampleSettings(iterations=100))
    glutamate = posterior[posterior["compound_id"] == "glu"]["probability"]
    assert glutamate.tolist() == pytest.approx([2 / 3] * 4)
    assert posterior.groupby("feature_id")["probability"].sum().tolist() == pytest.approx([1] * 5)


def test_the_mass_term_is_erfc_of_the_standardised_error(problem):
    table = "id,mz,rt\na,148.0605,60\nb,147.0769,90\nc,182.0809,250"
    named = problem(table, model="probmetab").named
    errors = named["ppm_error"].abs()
    expected = [math.log(math.erfc((error - errors.mean()) / errors.std()) / 2) for error in errors]
    assert named["evidence_mass"].tolist() == pytest.approx(expected)
    gaussian = problem(table, model="probmetab", mass_likelihood="gaussian").named
    assert gaussian["evidence_mass"].tolist() == pytest.approx((-0.5 * (errors / 2.5) ** 2).tolist())


@pytest.mark.parametrize(
    ("heights", "factors"),
    [("5.4e4,5.6e4,5.9e4", [1, 0.1]), ("9.8e4,1.0e5,1.03e5", [0.1, 1]), ("5.6e4,,", [1, 1])],
)
def test_the_carbon_count_comes_from_the_13c_peak(problem, heights, factors):
    compounds = "id,name,formula\nfive,Five,C5H9NO4\nnine,Nine,C9H9NO"
    table = f"id,mz,rt,group,s1,s2,s3\na,148.068,60,1,1e6,1e6,1e6\nb,149.0714,60,1,{heights}"
    named = problem(table, compounds, model="probmetab", window_ppm=60).named
    own = named[named["feature_id"] == "a"]
    assert own["evidence_carbon_count"].map(math.exp).tolist() == pytest.approx(factors)
