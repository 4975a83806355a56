"""How often this table's features are listed compounds, unlisted formulas or unknown: empirical Bayes.

The rates are fitted by expectation maximisation. Its expectation step is a quick approximation to the
joint model, in which a compound is seldom at two times and a follower is as probable as its parent allows.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mzbayes.arrays import Flags, Floats, Ints
from mzbayes.candidates import combined_codes

ROUNDS = 15
# A table of this size holds about as many well-known compounds as their odds say.
USUAL_FEATURES = 3000.0
USUAL_UNLISTED_RATE = 0.02
USUAL_UNKNOWN_SHARE = 0.6
USUAL_SLOPE = 0.8
SCALE_RANGE = (1e-4, 3.0)
# Where a class of formulas shows more often than this, its listed members are raised with it.
ORDINARY_CLASS_RATE = 0.015
# A common compound's rate at a second time, as a split peak or a stereoisomer; and what "common" means.
SECOND_TIME = 0.15
COMMON_RATE = 0.3
# A formula that has one unlisted isomer in a table is this many times as likely to have another.
FURTHER_ISOMER = 2.5
# Each estimate leans on this many observations of the usual value.
PSEUDO_COMPOUNDS = 10.0
PSEUDO_FORMULAS = 0.5
PSEUDO_FEATURES = 20.0
PSEUDO_FORMS = 3.0


@dataclass(frozen=True)
class Candidates:
    """One polarity's candidates. `fit` is the likelihood ratio of the mass; it is 0 for a follower."""

    feature: Ints
    parent: Ints
    link_weight: Floats
    fit: Floats
    odds: Floats  # Of the listed compound, or of known structures that the database lacks.
    molecule: Ints  # Its structure, or its formula where it is unlisted; -1 where it has neither.
    unlisted: Flags
    well_known: Flags
    well_known_odds: Floats  # Of every well-known structure in the mass range, matched or not.
    formula_class: Ints
    class_size: Floats
    form: Ints
    leading: Floats
    ease: Floats  # How readily the formula takes this polarity's charge.
    main: Flags
    height: Floats
    plain: Flags

    @cached_property
    def molecule_here(self) -> Ints:
        return combined_codes(self.molecule, self.feature)


@dataclass(frozen=True)
class Rates:
    """`size` is the table's, as a share of the usual one, in which the constants above are given."""

    size: float
    scale: float
    unknown_share: float
    by_class: Floats
    form_factor: Floats
    listed_slope: float
    unlisted_slope: float

    def of_molecules(self, rows: Candidates) -> tuple[Floats, Floats]:
        """Each row's rate as a known structure, and as one that nobody lists."""
        by_class = np.append(self.by_class, 0.0)[rows.formula_class]
        return self.scale * rows.odds * np.maximum(
            by_class / ORDINARY_CLASS_RATE, 1
        ), by_class * rows.unlisted

    def repeats(self, rows: Candidates) -> Floats:
        """What multiplies a molecule's rate at each time after its first."""
        rate = np.add(*self.of_molecules(rows)) / self.size
        return np.where(
            rows.unlisted, FURTHER_ISOMER / (1 + FURTHER_ISOMER * rate), SECOND_TIME / (COMMON_RATE + rate)
        )

    def by_intensity(self, height: Floats) -> tuple[Floats, Floats]:
        """Known and unlisted molecules lie higher among the table's intensities than features at large."""
        high, low = (np.exp(b * height - b**2 / 2) for b in (self.listed_slope, self.unlisted_slope))
        return high, low

    def factors(self, rows: Candidates) -> dict[str, Floats]:
        """What a leader's weight is the product of."""
        known, novel = self.of_molecules(rows)
        high, low = self.by_intensity(rows.height)
        return {
            "mass": rows.fit,
            "molecule": known + novel,
            "ion_form": rows.ease * rows.leading * np.where(rows.main, 1.0, self.form_factor[rows.form]),
            "intensity": (known * high + novel * low) / np.maximum(known + novel, 1e-300),
        }


def learn_rates(rows: Candidates) -> Rates:
    features = int(rows.plain.sum())
    size = min(features / USUAL_FEATURES, 1.0)
    classes, forms = int(rows.formula_class.max()) + 1, int(rows.form.max()) + 1
    class_size = np.ones(classes)
    class_size[rows.formula_class[rows.unlisted]] = np.maximum(rows.class_size[rows.unlisted], 1.0)
    usual_leading = np.ones(forms)
    usual_leading[rows.form[rows.leading > 0]] = rows.leading[rows.leading > 0]
    rates = Rates(
        size,
        size,
        USUAL_UNKNOWN_SHARE,
        np.full(classes, USUAL_UNLISTED_RATE * size),
        np.ones(forms),
        USUAL_SLOPE,
        0.0,
    )
    belief, room = rows.plain.astype(float), np.ones(len(rows.feature))
    for _ in range(ROUNDS):
        leads, belief, room = _expect(rows, rates, belief, room)
        # A molecule counts once, at however many times it seems to be.
        firsts = leads / np.maximum(np.bincount(rows.molecule + 1, leads)[rows.molecule + 1], 1)
        known, novel = rates.of_molecules(rows)
        novelty = firsts * novel / np.maximum(known + novel, 1e-300)
        found = np.bincount(rows.formula_class + 1, novelty, classes + 1)[1:]
        famous = firsts * rows.well_known
        odds = rates.scale * rows.well_known_odds
        expected = (odds / (1 + odds)).sum() + PSEUDO_COMPOUNDS * rates.scale
        scale = float(
            np.clip(rates.scale * (famous.sum() + PSEUDO_COMPOUNDS * size) / expected, *SCALE_RANGE)
        )
        # A few features that cover a small database well are no proof that it lists every isomer.
        usual_size = float(np.clip(scale, size, 1.0))
        rates = Rates(
            usual_size,
            scale,
            _leaning(leads[rows.plain].sum(), features, USUAL_UNKNOWN_SHARE),
            (found + PSEUDO_FORMULAS) / (class_size + PSEUDO_FORMULAS / (USUAL_UNLISTED_RATE * usual_size)),
            (np.bincount(rows.form, famous, forms) + PSEUDO_FORMS)
            / (famous[rows.main].sum() * usual_leading + PSEUDO_FORMS),
            _leaning((famous * rows.height).sum(), famous.sum(), USUAL_SLOPE),
            _leaning((novelty * rows.height).sum(), novelty.sum(), 0.0),
        )
    return rates


def _leaning(total: float, count: float, usual: float) -> float:
    return float((total + PSEUDO_FEATURES * usual) / (count + PSEUDO_FEATURES))


def _expect(rows: Candidates, rates: Rates, belief: Floats, room: Floats) -> tuple[Floats, Floats, Floats]:
    """Each row's probability as a leader and in all, and the room that other features leave its molecule."""
    factors = rates.factors(rows)
    alone = np.where(rows.plain, rates.unknown_share, np.prod(list(factors.values()), axis=0))
    leading = alone * room
    weights = leading + rows.link_weight * np.append(belief, 0.0)[rows.parent]
    totals = np.bincount(rows.feature, weights)[rows.feature]
    here, molecule = rows.molecule_here, rows.molecule + 1
    claims = alone / np.maximum(totals - np.bincount(here, leading)[here], 1e-12) * (molecule > 0)
    elsewhere = np.maximum(np.bincount(molecule, claims)[molecule] - np.bincount(here, claims)[here], 0)
    repeat = rates.repeats(rows)
    # Damped, as rivals for one compound would otherwise take turns.
    return leading / totals, weights / totals, np.sqrt(room * (1 + repeat * elsewhere) / (1 + elsewhere))
