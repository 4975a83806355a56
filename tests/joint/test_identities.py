"""What the user says of a feature narrows the posterior, and erases no other evidence."""

import numpy as np
import pytest
from joint.tables import mz, probability

from mzbayes.models.joint import default_parameters

TRYPTOPHAN = "C11H12N2O2"
FAMILY = [("H", mz(TRYPTOPHAN), 300.0, 1e7), ("loss", mz(TRYPTOPHAN, "[M+H-NH3]+"), 300.1, 2e6)]


@pytest.fixture
def known(tmp_path):
    def write(column, **values):
        lines = [f"id,{column}", *(f"{feature},{value}" for feature, value in values.items())]
        (tmp_path / "known.csv").write_text("\n".join(lines) + "\n")
        return "--identities", tmp_path / "known.csv"

    return write


@pytest.mark.parametrize(
    ("rows", "told"), [(FAMILY[:1], ["H"]), (FAMILY, ["H"]), (FAMILY, ["loss"]), (FAMILY, ["H", "loss"])]
)
def test_a_right_formula_never_lowers_the_right_compound(annotate, known, rows, told):
    _, before, _ = annotate(rows, "--organism", "human")
    best, after, _ = annotate(
        rows, "--organism", "human", *known("formula", **dict.fromkeys(told, TRYPTOPHAN))
    )
    for feature, *_ in rows:
        blind, given = (probability(table, feature, name="L-Tryptophan") for table in (before, after))
        assert blind > 0.5
        assert given >= blind - 1e-3
    assert probability(after, told[0], formula=TRYPTOPHAN) == pytest.approx(1)
    assert "missing (over 1000-fold)" not in best.loc["H", "evidence"].partition("lowered")[2]


def test_alternatives_keep_the_odds_between_them(annotate, known):
    names = ["L-Leucine", "L-Norleucine"]
    odds = []
    for options in ((), known("name", f="|".join(names))):
        rankings = annotate([("f", mz("C6H13NO2"), 100.0, 1e6)], *options)[1]
        odds.append(np.divide(*(probability(rankings, "f", name=name) for name in names)))
    assert odds[0] > 5
    assert odds[1] == pytest.approx(odds[0], rel=1e-3)


def test_a_large_family_can_be_given_its_formula_throughout(annotate, known):
    groups = default_parameters().ion_forms.positive
    forms = [form for group in groups for form in group.forms.split() if "+H-" not in form][:24]
    rows = [(f"f{n}", mz(TRYPTOPHAN, form), 300.0, 1e7 if n == 0 else 2e6) for n, form in enumerate(forms)]
    best, _, _ = annotate(rows, *known("formula", **{row[0]: TRYPTOPHAN for row in rows}))
    assert set(best["name"]) == {"L-Tryptophan"}
    assert best["structure_probability"].min() > 0.9
