import numpy as np
import pandas as pd
import pytest

from mzbayes.errors import InputError
from mzbayes.results.rank import rank_candidates
from mzbayes.results.rank.confidence import expected_errors, msi_levels
from mzbayes.runlog import RunLog
from mzbayes.sampling import sample_posterior
from mzbayes.settings.rank import RankSettings
from mzbayes.settings.sample import SampleSettings

COMPOUNDS = """id,name,formula,inchikey,prior,reactions
    d,D-Proline,C5H9NO2,ONIBWKKTOPOVIA-SCSAIBSYSA-N,1,
    l,L-Proline,C5H9NO2,ONIBWKKTOPOVIA-BYPYZUCNSA-N,1,R1
    isomer,Acetamidopropanal,C5H9NO2,ARJPPNFIEQKVBB-UHFFFAOYSA-N,0.25,
    glu,Glutamate,C5H9NO4,,1,R1"""
TABLE = """id,mz,rt,s1
    proline,116.0706,100,1e6
    heavy,117.0740,100,5.6e4
    glutamate,148.0604,60,1e6
    off,170.0440,300,1e6
    nothing,500,10,1e6"""


@pytest.fixture
def sample(problem):
    built = problem(TABLE, COMPOUNDS)
    return lambda **options: sample_posterior(built.priors, built.links, SampleSettings(**options))


def test_three_levels_of_probability(sample):
    rankings, annotations = rank_candidates(sample(), RankSettings())
    proline = rankings[rankings["feature_id"] == "proline"].set_index("compound_id")
    assert proline["rank"].to_dict() == {"l": 1, "d": 2, "isomer": 3, "unknown": 4}
    best, probability = annotations.iloc[0], proline["probability"]
    assert best["probability"] == probability["l"]
    assert best["structure_probability"] == pytest.approx(probability["l"] + probability["d"])
    assert best["formula_probability"] == pytest.approx(1 - probability["unknown"])
    assert (best["runner_up_id"], best["runner_up_probability"]) == ("isomer", probability["isomer"])


def test_the_best_annotation_is_the_most_probable_structure(sample):
    posterior = sample()
    proline = posterior["feature_id"] == "proline"
    shares = {"d": 0.2, "l": 0.3, "isomer": 0.15, "unknown": 0.35}
    posterior.loc[proline, "probability"] = posterior["compound_id"][proline].map(shares)
    rankings, annotations = rank_candidates(posterior, RankSettings())
    assert rankings["compound_id"][:4].tolist() == ["l", "d", "unknown", "isomer"]
    best = annotations.loc[
        0, ["compound_id", "structure_probability", "runner_up_id", "runner_up_probability"]
    ]
    assert best.tolist() == ["l", 0.5, "unknown", 0.35]


def test_evidence_in_words(sample):
    annotations = rank_candidates(sample(), RankSettings())[1].set_index("feature_id")
    words = annotations["evidence"]
    assert words["proline"].startswith("Formula raised by mass accuracy (7.4-fold), biochemical neighbours")
    assert "Preferred to 1 isomer by prior knowledge (4.0-fold)" in words["proline"]
    assert words["proline"].endswith("Supported by heavy, glutamate.")
    assert words["off"].startswith("Its candidate is less likely than unknown. Candidates lowered by mass")
    assert words["nothing"] == "No candidate fits this m/z."
    assert annotations["parent_id"].tolist() == ["", "proline", "", "", ""]


def test_a_new_kind_of_evidence_is_worded_by_its_name(sample):
    posterior = sample()
    posterior["evidence_ion_mobility"] = np.where(posterior["compound_id"] == "glu", -np.log(3), 0)
    assert (
        "lowered by ion mobility (3.0-fold)" in rank_candidates(posterior, RankSettings())[1]["evidence"][2]
    )


def test_q_values_are_running_means_of_the_error():
    found = expected_errors(np.array([0.6, 1.0, 0.8, 0.8, 0.99]), np.array([True, True, True, True, False]))
    assert found.tolist() == pytest.approx([0.2, 0, 0.4 / 3, 0.4 / 3, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("changes", "level"),
    [
        ({"evidence_identity": 1}, 1),
        ({"evidence_standard": 2, "evidence_spectrum": 4}, 1),
        ({"evidence_standard": 2, "evidence_spectrum": 0.5}, 2),
        ({"evidence_standard": -2, "evidence_spectrum": 4}, 2),
        ({"evidence_standard": 2, "evidence_spectrum": 4, "structure_probability": 0.6}, 3),
        ({"evidence_retention": 5, "evidence_partial_identity": 1}, 3),
        ({"compound_id": "unknown", "evidence_spectrum": 4}, 3),
        ({"compound_id": "unknown", "ion_formula": ""}, 4),
        ({"structure_probability": 0.3, "formula_probability": 0.4}, 4),
    ],
)
def test_msi_level_is_never_above_its_evidence(changes, level):
    best = {
        "compound_id": "x",
        "ion_formula": "CH5N",
        "structure_probability": 0.95,
        "formula_probability": 1,
    }
    assert msi_levels(pd.DataFrame([best | changes]), 0.8).tolist() == [level]


def test_separate_jobs_pool_to_the_same_probabilities(sample):
    whole = rank_candidates(sample(), RankSettings())[0]
    log = RunLog()
    jobs = [sample(first_chain=3, chains=2), sample(chains=1), sample(chains=3)]
    pooled = rank_candidates(jobs, RankSettings(), log)[0]
    assert pooled["probability"].equals(whole["probability"])
    assert log.diagnostics["pooled"]["chains"] == 4
    assert "counts once" in log.warnings[0]


def test_pooled_chains_weigh_by_their_length_in_any_order(sample):
    short, long = sample(chains=1, iterations=10), sample(chains=1, first_chain=2, iterations=5000)
    assert (short["probability"] - long["probability"]).abs().max() > 0.01
    one, other = (rank_candidates(jobs, RankSettings())[0] for jobs in ([short, long], [long, short]))
    assert one.equals(other)
    expected = long.assign(expected=(8 * short["probability"] + 4000 * long["probability"]) / 4008)
    both = one.merge(expected[["feature_id", "compound_id", "adduct", "isotope", "expected"]])
    assert both["probability"].tolist() == pytest.approx(both["expected"].tolist(), abs=1e-7)


def test_of_two_runs_of_one_chain_the_longer_counts(sample):
    short, long = sample(chains=1, iterations=10), sample(chains=1, iterations=5000)
    for jobs in ([short, long], [long, short]):
        log = RunLog()
        assert rank_candidates(jobs, RankSettings(), log)[0].equals(rank_candidates(long, RankSettings())[0])
        assert log.diagnostics["pooled"] == {"chains": 1, "sweeps": [4000], "rhat_max": None}


def test_posteriors_of_different_problems_are_refused(sample, problem):
    other = problem(TABLE, COMPOUNDS, ppm=4)
    for second in (
        sample(seed=2, delta_isotope=0.5),
        sample_posterior(other.priors, other.links, SampleSettings()),
    ):
        with pytest.raises(InputError, match="different problems"):
            rank_candidates([sample(), second], RankSettings())
