"""How often this table's features are listed compounds, unlisted formulas or unknown: empirical Bayes.

The shares are fitted by expectation maximisation. Its expectation step is a quick approximation to the
joint model, in which a compound is seldom at two times and a follower is as probable as its parent allows.
"""

from dataclasses import dataclass

import numpy as np

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.priors.joint.constants import REPEAT_FACTOR

ROUNDS = 20
# A table of this size holds about as many well-known compounds as their odds say.
USUAL_FEATURES = 3000.0
PSEUDO_COMPOUNDS = 10.0
SCALE_RANGE = (1e-4, 3.0)
USUAL_UNLISTED_RATE = 0.02
PSEUDO_FORMULAS = 0.5
USUAL_UNKNOWN_SHARE = 0.6
PSEUDO_FEATURES = 20.0
USUAL_SLOPE = 0.6
PSEUDO_LEADERS = 20.0
PSEUDO_FORMS = 3.0


@dataclass(frozen=True)
class Readings:
    """One polarity's candidates. `fit` is the likelihood ratio of the mass; it is 0 for a follower."""

    feature: Ints
    parent: Ints
    link_weight: Floats
    fit: Floats
    odds: Floats  # Of the listed compound, or of known structures that the database lacks.
    structure: Ints  # -1 where it is not listed.
    well_known: Flags
    well_known_odds: Floats  # Of every well-known structure in the mass range, matched or not.
    formula_class: Ints  # -1 unless it is an unlisted formula.
    class_size: Floats
    form: Ints
    leading: Floats
    main: Flags
    height: Floats
    plain: Flags


@dataclass(frozen=True)
class Rates:
    scale: float
    unknown_share: float
    by_class: Floats
    form_factor: Floats
    listed_slope: float
    unlisted_slope: float

    def of_molecules(self, rows: Readings) -> Floats:
        return np.asarray(self.scale * rows.odds + np.append(self.by_class, 0.0)[rows.formula_class])

    def of_forms(self, rows: Readings) -> Floats:
        return np.asarray(rows.leading * np.where(rows.main, 1.0, self.form_factor[rows.form]))

    def intensity(self, rows: Readings) -> Floats:
        """Matches lie higher among the table's intensities, as normal scores, than features at large."""
        share = self.scale * rows.odds / np.maximum(self.of_molecules(rows), 1e-300)
        listed, unlisted = (
            np.exp(slope * rows.height - slope**2 / 2) for slope in (self.listed_slope, self.unlisted_slope)
        )
        return np.asarray(share * listed + (1 - share) * unlisted)


def learn_rates(rows: Readings) -> Rates:
    features = int(rows.plain.sum())
    size = min(features / USUAL_FEATURES, 1.0)
    classes, forms = int(rows.formula_class.max()) + 1, int(rows.form.max()) + 1
    unlisted = rows.formula_class >= 0
    class_size = np.ones(classes)
    class_size[rows.formula_class[unlisted]] = np.maximum(rows.class_size[unlisted], 1.0)
    usual_rate = USUAL_UNLISTED_RATE * size
    rates = Rates(size, USUAL_UNKNOWN_SHARE, np.full(classes, usual_rate), np.ones(forms), USUAL_SLOPE, 0.0)
    usual_leading = np.ones(forms)
    usual_leading[rows.form[rows.leading > 0]] = rows.leading[rows.leading > 0]
    belief, room = rows.plain.astype(float), np.ones(len(rows.feature))
    for _ in range(ROUNDS):
        leads, belief, room, present = _expect(rows, rates, belief, room)
        odds = rates.scale * rows.well_known_odds
        expected = float((odds / (1 + odds)).sum())
        scale = (
            rates.scale * (present + PSEUDO_COMPOUNDS * size) / (expected + PSEUDO_COMPOUNDS * rates.scale)
        )
        own_share = np.append(rates.by_class, 0.0)[rows.formula_class] / np.maximum(
            rates.of_molecules(rows), 1e-300
        )
        found = np.bincount(rows.formula_class[unlisted], (leads * own_share)[unlisted], classes)
        known = leads * rows.well_known
        by_form = np.bincount(rows.form, known, forms)
        rates = Rates(
            scale=float(np.clip(scale, *SCALE_RANGE)),
            unknown_share=(leads[rows.plain].sum() + PSEUDO_FEATURES * USUAL_UNKNOWN_SHARE)
            / (features + PSEUDO_FEATURES),
            by_class=(found + PSEUDO_FORMULAS) / (class_size + PSEUDO_FORMULAS / usual_rate),
            form_factor=(by_form + PSEUDO_FORMS) / (known[rows.main].sum() * usual_leading + PSEUDO_FORMS),
            listed_slope=(known @ rows.height + PSEUDO_LEADERS * USUAL_SLOPE)
            / (known.sum() + PSEUDO_LEADERS),
            unlisted_slope=(leads * own_share) @ rows.height / (found.sum() + PSEUDO_LEADERS),
        )
    return rates


def _expect(
    rows: Readings, rates: Rates, belief: Floats, room: Floats
) -> tuple[Floats, Floats, Floats, float]:
    """Each row's probability as a leader and in all, the room that its structure's other features leave it,
    and how many well-known structures are present."""
    alone = rows.fit * rates.of_molecules(rows) * rates.of_forms(rows) * rates.intensity(rows)
    alone[rows.plain] = rates.unknown_share
    following = rows.link_weight * np.append(belief, 0.0)[rows.parent]
    weights = alone * room + following
    totals = np.bincount(rows.feature, weights)[rows.feature]

    listed = np.flatnonzero(rows.structure >= 0)
    structure = rows.structure[listed]
    _, pair = np.unique(structure * len(totals) + rows.feature[listed], return_inverse=True)
    rivals = np.maximum(totals[listed] - np.bincount(pair, (alone * room)[listed])[pair], 1e-12)
    claims = alone[listed] / rivals
    claimed = np.bincount(structure, claims)
    elsewhere = np.maximum(claimed[structure] - np.bincount(pair, claims)[pair], 0)
    room = room.copy()
    room[listed] = np.sqrt(room[listed] * (1 + REPEAT_FACTOR * elsewhere) / (1 + elsewhere))
    famous = claimed[np.unique(structure[rows.well_known[listed]])]
    leads = (weights - following) / totals
    return leads, weights / totals, room, float((famous / (1 + famous)).sum())
