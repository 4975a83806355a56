"""The order of a posterior's rows, which of them are worth listing, and the table of rankings."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mzbayes.arrays import Flags, Floats, Ints, expand_ranges, offsets, sums_by
from mzbayes.errors import InputError
from mzbayes.results.rank.pooling import chain_columns
from mzbayes.settings.rank import ALWAYS_WHOLE, USUAL_LISTED
from mzbayes.tables.candidates import combined_codes, feature_starts, is_named, is_unexplained, owners
from mzbayes.tables.schemas import EVIDENCE_PREFIX, RANKINGS, SUPPORT_PREFIX

PROBABILITY_DECIMALS, ERROR_DECIMALS = 8, 4
# However improbable, so that a reader sees what came next.
NAMES_ALWAYS_LISTED = 3
# A feature with very many improbable candidates lists the likelier ones, until this much is left.
MOST_OMITTED = 0.05
_PROBABILITIES = ("probability", "structure_probability", "formula_probability")
_DECIMALS = {
    **dict.fromkeys(("prior", *_PROBABILITIES, "omitted_probability"), PROBABILITY_DECIMALS),
    **{"ppm_error": 3, "theoretical_mz": 6, "abundance": 5, "mc_error": ERROR_DECIMALS},
}
# Stages hand these on for their own use.
_NOT_RANKED = ("candidate", "problem", "format", "unexplained", "parameters", "sweeps", "input_row")


@dataclass(frozen=True)
class Ranked:
    """`rows` are those of the posterior to list, with features in the order of the user's table."""

    starts: Ints  # Of the posterior's features.
    structure: Ints  # Codes that a feature's rows share if they have the same structure,
    formula: Ints  # and the same ion formula.
    rows: Ints
    listed_starts: Ints
    omitted: Floats  # By listed row: what a plain unknown takes over from the rows that are left out.

    @property
    def runner_up(self) -> Ints:
        """The listed row after those of each feature's best structure."""
        codes, firsts = self.structure[self.rows], self.listed_starts[:-1]
        return firsts + np.bincount(codes)[codes[firsts]]


def rank_rows(posterior: pd.DataFrame, least: float | None = None) -> Ranked:
    if least is None:
        least = USUAL_LISTED if len(posterior) > ALWAYS_WHOLE else 0.0
    starts = feature_starts(posterior)
    feature, probability = owners(starts), posterior["probability"].to_numpy()
    if not np.allclose(np.bincount(feature, probability), 1, atol=1e-4):
        raise InputError("A feature's probabilities do not sum to 1; give the output of `mzbayes sample`.")
    alone = np.where(posterior["structure"] == "", np.arange(len(posterior)), -1)
    structure = combined_codes(feature, posterior["structure"], alone)
    formula = combined_codes(
        feature, posterior["ion_formula"], np.where(posterior["ion_formula"] == "", structure, -1)
    )
    # Rounding first lets exact ties, which differ only by the order of additions, keep the database's order.
    rounded = probability.round(PROBABILITY_DECIMALS)
    by_structure = _summed(probability, structure)
    # Structures with no probability left, such as pruned ones, go by their prior.
    standing = np.where(by_structure > 0, by_structure, _summed(posterior["prior"].to_numpy(), structure) - 1)
    order = np.lexsort((-rounded, structure, -standing, feature))

    opens = np.diff(structure[order], prepend=-1) != 0
    named = opens & is_named(posterior)[order]
    plain = is_unexplained(posterior)[order]
    # The best answer, the runner-up, and the first few that have a name.
    leading = (_among_first(opens, starts, 2) | _among_first(named, starts, NAMES_ALWAYS_LISTED)) & (
        rounded[order] > 0
    )
    minor = ~(plain | leading) & (rounded[order] < least)
    from_last = np.cumsum((probability[order] * minor)[::-1])[::-1]
    minor &= from_last - np.append(from_last, 0)[starts[feature + 1]] <= MOST_OMITTED
    omitted = sums_by(feature, probability[order] * minor)

    given = np.argsort(posterior["input_row"].to_numpy()[starts[:-1]], kind="stable")
    owner, at = expand_ranges(starts[:-1][given], starts[1:][given])
    owner, at = owner[~minor[at]], at[~minor[at]]
    listed_starts = offsets(owner, len(given))
    return Ranked(starts, structure, formula, order[at], listed_starts, omitted[feature[at]] * plain[at])


def rankings_table(posterior: pd.DataFrame, ranked: Ranked) -> pd.DataFrame:
    probability, rows = posterior["probability"].to_numpy(), ranked.rows
    starts = ranked.listed_starts
    table = posterior.drop(columns=[*_NOT_RANKED, *chain_columns(posterior)], errors="ignore")
    sums = (probability, _summed(probability, ranked.structure), _summed(probability, ranked.formula))
    columns: dict[str, Any] = {
        "rank": np.arange(len(rows)) - starts[owners(starts)] + 1,
        **dict.fromkeys(_PROBABILITIES[1:]),
        **{str(name): column.iloc[rows].reset_index(drop=True) for name, column in table.items()},
        **{
            name: (p[rows] + ranked.omitted).clip(max=1) for name, p in zip(_PROBABILITIES, sums, strict=True)
        },
    }
    columns |= {"mc_error": columns.pop("mc_error", np.nan), "omitted_probability": ranked.omitted}
    ordered = pd.DataFrame({name: columns[name] for name in [*RANKINGS.required, *columns]}, copy=False)
    return pd.DataFrame({name: _rounded(str(name), column) for name, column in ordered.items()}, copy=False)


def _among_first(marked: Flags, starts: Ints, count: int) -> Flags:
    """The first so many of each feature's marked rows."""
    before: Ints = np.cumsum(marked) - marked
    return np.asarray(marked & (before - before[starts[owners(starts)]] < count))


def _summed(probability: Floats, codes: Ints) -> Floats:
    return np.bincount(codes, probability).clip(max=1).round(PROBABILITY_DECIMALS)[codes]


def _rounded(name: str, column: "pd.Series[Any]") -> "pd.Series[Any]":
    if name == "intensity":
        # Six digits or whole numbers, as a table's scale is arbitrary.
        scale = 10.0 ** (5 - np.floor(np.log10(column.clip(lower=1e-15)))).clip(lower=0)
        return pd.Series((column * scale).round() / scale)
    decimals = 3 if name.startswith((EVIDENCE_PREFIX, SUPPORT_PREFIX)) else _DECIMALS.get(name)
    # Adding zero turns -0 into 0.
    return column if decimals is None else column.round(decimals) + 0.0
