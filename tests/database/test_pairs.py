import numpy as np
import pandas as pd
import pytest

from mzbayes.database import Database, builtin_database
from mzbayes.database.normalise import normalise
from mzbayes.database.pairs import COUPLE_WEIGHT, reaction_pairs

FORMULAS = {
    "acetate": "C2H4O2",
    "acetylCoA": "C23H38N7O17P3S",
    "ADP": "C10H15N5O10P2",
    "alanine": "C3H7NO2",
    "ATP": "C10H16N5O13P3",
    "CoA": "C21H36N7O16P3S",
    "fructose": "C6H12O6",
    "G6P": "C6H13O9P",
    "glucose": "C6H12O6",
    "glutamate": "C5H9NO4",
    "NAD": "C21H27N7O14P2",
    "NADH": "C21H29N7O14P2",
    "oxoglutarate": "C5H6O5",
    "pyruvate": "C3H4O3",
    "sucrose": "C12H22O11",
    "water": "H2O",
}


def pairs_of(*equations, sided=True):
    rows = [
        (f"r{number}", name, side * sided)
        for number, equation in enumerate(equations)
        for side, half in zip((-1, 1), equation.split(">"), strict=True)
        for name in half.split()
    ]
    compounds = pd.DataFrame(FORMULAS.items(), columns=["id", "formula"])
    reactions = pd.DataFrame(rows, columns=["reaction_id", "compound_id", "side"])
    return reaction_pairs(normalise(Database(compounds, reactions), "own"))


@pytest.mark.parametrize("sided", [True, False])
@pytest.mark.parametrize(
    ("equation", "main"),
    [
        ("glucose ATP > G6P ADP", {"G6P glucose"}),
        ("alanine oxoglutarate > pyruvate glutamate", {"alanine pyruvate"}),
        ("glutamate NAD water > oxoglutarate NADH", {"glutamate oxoglutarate"}),
        ("sucrose water > glucose fructose", {"glucose sucrose", "fructose sucrose"}),
        ("G6P > ADP", set()),
        ("acetate CoA ATP > acetylCoA ADP", {"acetate acetylCoA"}),
    ],
)
def test_only_main_pairs_weigh_much(equation, main, sided):
    pairs = pairs_of(equation, sided=sided)
    names = pairs["source_id"] + " " + pairs["target_id"]
    assert set(names[pairs["weight"] > 0.5]) == main
    assert (pairs["weight"][~names.isin(main)] <= COUPLE_WEIGHT).all()


def test_a_pair_appears_once_with_its_best_weight_and_all_its_reactions():
    pairs = pairs_of("alanine oxoglutarate > pyruvate glutamate", "oxoglutarate > glutamate")
    (pair,) = pairs[pairs["source_id"] == "glutamate"].itertuples()
    assert pair.reactions == "r1;r0"
    assert pair.weight > 0.8


def test_no_reactions_give_no_pairs():
    pairs = pairs_of()
    assert pairs.empty
    assert list(pairs) == ["source_id", "target_id", "weight", "reactions"]


def test_weights_depend_on_neither_ids_nor_the_order_of_rows():
    database = builtin_database()
    ids = database.compounds["id"].tolist()
    other = dict(zip(ids, np.random.default_rng(1).permutation(ids).tolist(), strict=True))
    compounds = database.compounds.assign(id=database.compounds["id"].map(other))
    reactions = database.reactions.assign(compound_id=database.reactions["compound_id"].map(other))
    shuffled = Database(*(table.sample(frac=1, random_state=1) for table in (compounds, reactions)))

    before = {
        frozenset((other[a], other[b])): weight for a, b, weight, _ in reaction_pairs(database).to_numpy()
    }
    after = {frozenset((a, b)): weight for a, b, weight, _ in reaction_pairs(shuffled).to_numpy()}
    assert before == after
    assert 0 < min(before.values()) < max(before.values()) <= 1
