"""The `rank` stage."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mzbayes.arrays import NO_ROW, Floats, Ints, expand_ranges, offsets, texts_at
from mzbayes.errors import InputError
from mzbayes.files.outputs import Outputs
from mzbayes.files.stage_tables import write_stage_table
from mzbayes.models.shared.diagnostics import chain_gaps
from mzbayes.results.rank.confidence import expected_errors, msi_levels
from mzbayes.results.rank.evidence import evidence_in_words
from mzbayes.results.rank.pooling import chain_columns, pool_posteriors
from mzbayes.runlog import RunLog
from mzbayes.settings.rank import RankSettings
from mzbayes.tables.candidates import CONFIDENT, LIKELY, combined_codes, feature_starts, is_named, owners
from mzbayes.tables.schemas import ANNOTATIONS, EVIDENCE_PREFIX, RANKINGS, SUPPORT_PREFIX

PROBABILITY_DECIMALS = 8
_DECIMALS = {
    **dict.fromkeys(("prior", "probability"), PROBABILITY_DECIMALS),
    **{"ppm_error": 3, "theoretical_mz": 6, "abundance": 5},
}
_ALSO_ANNOTATED = ("polarity", "intensity", "parent_id", "supported_by", "origin")
# Stages hand these on for their own use.
_NOT_RANKED = ("candidate", "problem", "format", "unexplained", "parameters", "sweeps", "input_row")


def rank_candidates(
    posteriors: Sequence[pd.DataFrame] | pd.DataFrame, settings: RankSettings, log: RunLog | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`schemas.RANKINGS` and `schemas.ANNOTATIONS`, from one or more posteriors of the same problem."""
    log = log or RunLog()
    log.used("rank", settings)
    posterior = pool_posteriors([posteriors] if isinstance(posteriors, pd.DataFrame) else posteriors, log)
    starts = feature_starts(posterior)
    feature, probability = owners(starts), posterior["probability"].to_numpy()
    if not np.allclose(np.bincount(feature, probability), 1, atol=1e-4):
        raise InputError("A feature's probabilities do not sum to 1; give the output of `mzbayes sample`.")
    structure, formula = _levels(posterior, feature)
    by_structure, by_formula = (_summed(probability, codes) for codes in (structure, formula))
    # Rounding first lets exact ties, which differ only by the order of additions, keep the database's order.
    order = np.lexsort((-probability.round(PROBABILITY_DECIMALS), structure, -by_structure, feature))
    best = order[starts[:-1]]
    by_feature: dict[str, Any] = {"evidence": evidence_in_words(posterior, starts, best, formula, structure)}
    chains = chain_columns(posterior)
    if len(chains) > 1:
        by_feature["chain_gap"] = chain_gaps([posterior[name].to_numpy() for name in chains], starts).round(3)
    # From here on, features are in the order of the user's table.
    given = np.argsort(posterior["input_row"].to_numpy()[best], kind="stable")
    feature, rows = expand_ranges(starts[:-1][given], starts[1:][given])
    order, starts = order[rows], offsets(feature, len(given))
    runner_up = starts[:-1] + np.bincount(structure)[structure[best[given]]]

    columns: dict[str, Any] = {
        "rank": np.arange(len(order)) - starts[feature] + 1,
        "structure_probability": by_structure[order],
        "formula_probability": by_formula[order],
    }
    for name in posterior.columns.difference([*_NOT_RANKED, *chains], sort=False):
        columns[name] = _rounded(name, posterior[name].iloc[order].reset_index(drop=True))
    rankings = pd.DataFrame({name: columns[name] for name in [*RANKINGS.required, *columns]}, copy=False)

    annotations = _annotations(rankings, starts, runner_up, settings)
    annotations = annotations.join(pd.DataFrame(by_feature).iloc[given].reset_index(drop=True))
    _summarise(annotations, log)
    extra = [name for name in (*_ALSO_ANNOTATED, "chain_gap") if name in annotations]
    return rankings, annotations[[*ANNOTATIONS.required, *extra]]


def write_rankings(rankings: pd.DataFrame, annotations: pd.DataFrame, outputs: Outputs, folder: Path) -> None:
    write_stage_table(rankings, outputs.path(folder / "rankings.tsv"))
    write_stage_table(annotations, outputs.path(folder / "annotations.tsv"))


def _levels(posterior: pd.DataFrame, feature: Ints) -> tuple[Ints, Ints]:
    """Codes that a feature's rows share if they have the same structure, and the same ion formula."""
    alone = np.where(posterior["structure"] == "", np.arange(len(posterior)), -1)
    structure = combined_codes(feature, posterior["structure"], alone)
    formula = combined_codes(
        feature, posterior["ion_formula"], np.where(posterior["ion_formula"] == "", structure, -1)
    )
    return structure, formula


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


def _annotations(rankings: pd.DataFrame, starts: Ints, second: Ints, settings: RankSettings) -> pd.DataFrame:
    """`second` is the row after those of each feature's best structure."""
    best = rankings.iloc[starts[:-1]].reset_index(drop=True)
    probability = np.append(rankings["structure_probability"], np.nan)
    second = np.where((second < starts[1:]) & (probability[second] > 0), second, NO_ROW)
    name, formula, adduct, isotope, compound = (
        texts_at(rankings[column], second)
        for column in ("name", "formula", "adduct", "isotope", "compound_id")
    )
    label = name.mask(name == "", formula).pipe(lambda known: known.mask(known == "", compound))
    return best.assign(
        q_value=expected_errors(best["structure_probability"].to_numpy(), is_named(best)).round(6),
        msi_level=msi_levels(best, settings.clear_probability),
        runner_up_id=compound,
        runner_up=(label + " " + adduct + " " + isotope).str.strip(),
        runner_up_probability=probability[second],
    )


def _summarise(annotations: pd.DataFrame, log: RunLog) -> None:
    named = annotations[is_named(annotations)]
    likely = named[named["structure_probability"] >= LIKELY]
    confident = int((likely["structure_probability"] >= CONFIDENT).sum())
    formulas = int((annotations["ion_formula"].ne("") & (annotations["formula_probability"] >= LIKELY)).sum())
    levels = {level: int((annotations["msi_level"] == level).sum()) for level in range(1, 5)}
    log.estimates["annotations"] = {
        "features": len(annotations),
        "likely_structure": len(likely),
        "confident_structure": confident,
        "likely_formula": formulas,
        "msi_levels": levels,
    }
    log.note(
        f"Of {len(annotations):,} features, {formulas:,} have a formula and {len(likely):,} a structure with "
        f"probability {LIKELY} or more ({confident:,} with {CONFIDENT} or more); "
        f"{len(annotations) - len(named):,} are best explained as unknown."
    )
