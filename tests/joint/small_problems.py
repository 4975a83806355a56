"""Problems small enough to sum the distribution of docs/joint-model.md state by state."""

from collections import Counter
from itertools import product

import numpy as np
import pandas as pd

from mzbayes.models.joint.prior.evidence import NEEDS_PARENT
from mzbayes.tables.formats import FORMAT
from mzbayes.tables.priors import with_prior

FORMULAS = {"A": "X", "A2": "X", "B": "X", "x": "X", "C": "Y", "D": "Z", "?": ""}
STRUCTURES = {"A": "A", "A2": "A", "B": "B", "C": "C", "D": "D"}
# Feature, molecule, ion, whether it may lead, and the feature and ion that it can hang on.
ROWS = [
    *[("f1", molecule, "H", True, None) for molecule in ("A", "A2", "B", "x")],
    ("f1", "C", "H-H2O", False, ("f3", "H")),
    *[("f2", molecule, "Na", True, ("f1", "H")) for molecule in ("A", "A2", "B", "x")],
    ("f2", "C", "Na-H2O", False, ("f3", "H")),
    ("f2", "?", "Na", False, ("f1", "")),
    ("f3", "C", "H", True, None),
    ("f3", "D", "H", True, None),
    *[("f4", molecule, "Na 13C", False, ("f2", "Na")) for molecule in ("A", "A2", "x")],
    ("f4", "?", "13C", False, ("f2", "")),
    *[("f5", molecule, "H", True, None) for molecule in ("A", "B", "x")],
    *[(f"f{number}", "?", "", True, None) for number in range(1, 6)],
]
REPEATS = {"A": 0.05, "B": 0.3, "C": 0.1, "D": 0.1, "X": 2.0, "": 1.0}
REACTIONS = {("A", "D"): 3.0, ("B", "C"): 2.0}


def problem(seed, strength, rows=ROWS):
    random = np.random.default_rng(seed)
    rows = sorted(rows, key=lambda row: row[0])
    number = {row[:3]: n for n, row in enumerate(rows)}
    leading = np.array([row[3] for row in rows])
    candidates = pd.DataFrame(
        {
            "candidate": range(len(rows)),
            "feature_id": [row[0] for row in rows],
            "compound_id": [row[1] if row[1] in STRUCTURES else "unknown" for row in rows],
            "structure": [STRUCTURES.get(row[1], "") for row in rows],
            "formula": [FORMULAS[row[1]] for row in rows],
            "adduct": [row[2].replace("13C", "").strip() for row in rows],
            "isotope": ["13C" * ("13C" in row[2]) for row in rows],
            "unexplained": [int(not row[2]) for row in rows],
            "format": FORMAT,
            "leading": leading.astype(float),
            "model": "joint",
        }
    )
    spectrum = np.where(candidates["compound_id"].eq("A2") & candidates["feature_id"].eq("f2"), 1.0, 0.0)
    evidence = {
        "evidence_molecule": random.normal(1, 1, len(rows)),
        "evidence_ion_form": np.where(leading, 0.0, NEEDS_PARENT),
        "evidence_spectrum": spectrum,
        "repeat_factor": [REPEATS[molecule(row)] for row in candidates.itertuples()],
    }
    # Isomers share their links' weights, as they do in real tables.
    weights = {(row[0], row[2]): np.exp(random.normal(strength, 0.5)) for row in rows}
    links = [
        (
            "isotope" if "13C" in ion else "adduct",
            number[on[0], molecule, on[1]],
            n,
            "",
            "",
            weights[feature, ion],
        )
        for n, (feature, molecule, ion, _, on) in enumerate(rows)
        if on
    ]
    links += [("reaction", -1, -1, *pair, weight) for pair, weight in REACTIONS.items()]
    columns = ["kind", "source", "target", "source_id", "target_id", "weight"]
    return with_prior(candidates, evidence), pd.DataFrame(links, columns=columns)


def molecule(row):
    return row.structure or row.formula


def enumerate_posterior(priors, links):
    rows = list(priors.itertuples())
    options = {name: [] for name in priors["feature_id"]}
    for row in rows:
        if row.leading:
            options[row.feature_id].append(
                (row.candidate, None, np.exp(row.evidence_molecule + row.evidence_spectrum))
            )
    for link in links[links["kind"] != "reaction"].itertuples():
        row = rows[link.target]
        options[row.feature_id].append(
            (row.candidate, link.source, link.weight * np.exp(row.evidence_spectrum))
        )
    totals = np.zeros(len(rows))
    for state in product(*options.values()):
        chosen = [row for row, _, _ in state]
        if any(parent is not None and parent not in chosen for _, parent, _ in state):
            continue
        copies = Counter(
            molecule(rows[row]) for row, parent, _ in state if parent is None and rows[row].formula
        )
        weight = np.prod([weight for _, _, weight in state])
        weight *= np.prod([REPEATS[name] ** (count - 1) for name, count in copies.items()])
        weight *= np.prod([factor for pair, factor in REACTIONS.items() if set(pair) <= set(copies)])
        totals[chosen] += weight
    return totals / totals.sum() * len(options)


def ring(rungs):
    """Each rung can lead the next as its adduct, so that a state pairs them off in one of two ways."""
    rows = []
    for number in range(rungs):
        name, before = f"r{number}", f"r{(number - 1) % rungs}"
        rows += [(name, "?", "Na", False, (before, "")), (name, "?", "", True, None)]
    return rows
