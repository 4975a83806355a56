import numpy as np
import pytest

from mzbayes.errors import InputError

ISOMERS = "id,name,formula,prior,rt_min,rt_max\na,A,C5H9NO4,1,50,70\nb,B,C5H9NO4,0.25,,\nc,C,C5H9NO4,1,0,10"
LEUCINES = "id,mz,rt\nfirst,132.1019,220\nsecond,132.1019,236"


def priors_of(built, feature):
    return built.priors[built.priors["feature_id"] == feature].set_index("compound_id")["prior"]


@pytest.mark.parametrize(("options", "unknown_ppm"), [({}, 5), ({"unknown_ppm": 2}, 2)])
def test_ipa_prior_is_the_papers_product(problem, options, unknown_ppm):
    built = problem("id,mz,rt\nf,148.0608,60", ISOMERS, **options)
    mass, unknown = (np.exp(-0.5 * (ppm / 2.5) ** 2) for ppm in (built.named["ppm_error"][0], unknown_ppm))
    expected = np.array([mass, mass * 0.25, mass * 0.5, unknown])
    assert priors_of(built, "f").to_numpy() == pytest.approx(expected / expected.sum())


def test_a_compound_of_another_organism_is_weighed_down(problem):
    compounds = "id,name,formula,organisms\na,A,C5H9NO4,fish\nb,B,C5H9NO4,frog"
    prior = priors_of(problem("id,mz,rt\nf,148.0604,60", compounds, organism="fish"), "f")
    assert prior["b"] / prior["a"] == pytest.approx(0.8)


@pytest.mark.parametrize("model", ["ipa", "probmetab"])
@pytest.mark.parametrize(
    "known",
    ["id,compound_id\nfirst,ile", "Feature,KEGG\nfirst,C00407", "id,name,adduct\nfirst,l-isoleucine,M+H"],
)
def test_a_confirmed_identity_is_fixed(problem, model, known):
    built = problem(LEUCINES, identities=known, model=model)
    assert priors_of(built, "first").to_dict() == {"leu": 0, "ile": 1, "unknown": 0}
    assert priors_of(built, "second")["leu"] == priors_of(built, "second")["ile"] > 0
    assert (built.priors["evidence_identity"] > 0).sum() == 1


@pytest.mark.parametrize("known", ["id,compound_id\nfirst,leu|ile", "id,formula\nfirst,C6 H13 N O2"])
def test_alternatives_and_formulas_confirm_no_single_compound(problem, known):
    built = problem(LEUCINES, identities=known)
    assert priors_of(built, "first").to_dict() == pytest.approx({"leu": 0.5, "ile": 0.5, "unknown": 0})
    assert not built.priors["evidence_identity"].any()


@pytest.mark.parametrize("model", ["ipa", "probmetab"])
@pytest.mark.parametrize("known", ["first,Norleucine,", "first,L-Leucine,M+Na"])
def test_an_identity_that_is_no_candidate_leaves_the_feature_unknown(problem, model, known):
    built = problem(LEUCINES, identities=f"id,name,adduct\n{known}\nabsent,L-Leucine,", model=model)
    assert priors_of(built, "first")["unknown"] == 1
    assert "lacks: absent" in built.log.warnings[0]
    assert "left unknown: first" in built.log.warnings[1]


@pytest.mark.parametrize(
    ("known", "message"),
    [
        ("id,colour\nfirst,red", "not a table of identities"),
        ("id,name\nfirst,unknown", "holds no identity"),
        ("id,name\nthird,Leucine", "None of the confirmed identities"),
        ("id,name,adduct\nfirst,Leucine,protonated", "known.csv, row 2: 'protonated' is not an ion form"),
    ],
)
def test_bad_identities_are_refused(problem, known, message):
    with pytest.raises(InputError, match=message):
        problem(LEUCINES, identities=known)
