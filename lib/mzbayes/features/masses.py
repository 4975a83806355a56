"""The column of masses: its values, and whether they are ions or neutral."""

from pathlib import Path

import numpy as np

from mzbayes.arrays import Floats, pairs_within
from mzbayes.errors import InputError
from mzbayes.features.layout import Layout
from mzbayes.files.numerals import cell_error, numbers
from mzbayes.runlog import RunLog
from mzbayes.settings.features import FeatureSettings
from mzbayes.texts import counted, some_of

MIN_MZ, MAX_MZ = 1.0, 100_000.0
MIN_ROWS_TO_JUDGE = 10
VOTE_TOLERANCE = 10e-6
# Amino acids, organic acids, bases, sugars and fatty acids, of which most extracts hold some.
EVERYDAY_FORMULAS = (
    "C3H7NO2 C3H7NO3 C5H9NO2 C5H11NO2 C4H9NO3 C5H7NO3 C6H13NO2 C4H7NO4 C5H10N2O3 C6H14N2O2 C5H9NO4 C5H11NO2S "
    "C6H9N3O2 C9H11NO2 C6H14N4O2 C9H11NO3 C11H12N2O2 C2H7NO3S C4H9N3O2 C4H7N3O C7H15NO3 C9H17NO4 C3H6O3 "
    "C4H6O5 C6H8O7 C9H9NO3 C5H5N5 C5H4N4O C5H4N4O3 C9H12N2O6 C10H13N5O4 C10H14N5O7P C10H17N3O6S C6H12O6 "
    "C12H22O11 C6H13O9P C9H17NO5 C16H32O2 C18H34O2 C18H36O2 C24H50NO7P C42H82NO8P C4H6O4"
)


def read_masses(layout: Layout, column: str, path: Path, log: RunLog) -> Floats:
    """The masses. Only formats that list compounds may have rows without one, which are NaN."""
    masses = numbers(layout.table, column, path)
    unmeasured = ~(masses > 0) & layout.allows_massless_rows
    impossible = ~((masses >= MIN_MZ) & (masses <= MAX_MZ) | unmeasured)
    if impossible.any():
        problem = f"is no m/z between {MIN_MZ:g} and {MAX_MZ:,.0f}; correct the row, or check --mz-column"
        raise cell_error(layout.table, column, path, impossible, problem)
    if unmeasured.any():
        masses[unmeasured] = np.nan
        log.warn(
            f"{path.name} has {counted(unmeasured.sum(), 'feature')} without a mass, to be left unknown: "
            f"row {some_of(layout.table.index[unmeasured])}."
        )
    measured = masses[~unmeasured]
    if len(measured) >= MIN_ROWS_TO_JUDGE and (measured == measured.round()).all():
        raise InputError(
            f"{path.name}, column '{column}': it holds only whole numbers, and annotation needs accurate "
            "masses; export them with four decimals, or name the right column with --mz-column."
        )
    if len(measured) >= MIN_ROWS_TO_JUDGE and np.allclose(measured, measured.round(2), rtol=0, atol=1e-9):
        log.warn(f"Masses in {path.name} have only two decimals; export four or more to tell formulas apart.")
    return masses


def are_neutral(layout: Layout, masses: Floats, settings: FeatureSettings, path: Path, log: RunLog) -> bool:
    if settings.masses or layout.masses_settled:
        return (settings.masses or layout.masses) == "neutral"
    hits = _everyday_hits(masses)
    as_neutral = hits["neutral"]
    as_ions = hits[settings.polarity] if settings.polarity else max(hits["positive"], hits["negative"])
    # Large tables match a few by chance, so anything short of a clear lead is left to the format's habit.
    more, fewer = max(as_neutral, as_ions), min(as_neutral, as_ions)
    neutral = as_neutral > as_ions if more > 3 * fewer else layout.masses == "neutral"
    taken, other = ("neutral masses", "mz") if neutral else ("m/z values", "neutral")
    (log.note if more >= max(5, 3 * fewer) else log.warn)(
        f"{path.name} does not say whether '{layout.mz}' holds m/z values or neutral masses; they were "
        f"taken as {taken} (everyday metabolites matched: {as_neutral} as neutral masses, "
        f"{as_ions} as ions). If they are not, give --masses {other}."
    )
    return neutral


def _everyday_hits(masses: Floats) -> dict[str, int]:
    from mzbayes.chemistry.formula import parse_formula
    from mzbayes.chemistry.ions import main_ion

    formulas = [parse_formula(text) for text in EVERYDAY_FORMULAS.split()]
    hits = {}
    for polarity in ("neutral", "positive", "negative"):
        expected = np.array([main_ion(polarity).mz(formula.mass) for formula in formulas])
        found, _ = pairs_within(expected * (1 - VOTE_TOLERANCE), expected * (1 + VOTE_TOLERANCE), masses)
        hits[polarity] = len(np.unique(found))
    return hits
