"""Each pathway's probability against its enrichment ratio."""

import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mzbayes.files.outputs import Outputs
from mzbayes.files.stage_tables import write_stage_table
from mzbayes.pathways import PathwayResults, write_pathway_results
from mzbayes.results.figure_files import save_figure

SIGNIFICANT = 0.05
MOST_NAMED = 15
_ENRICHED, _OTHER = "#D55E00", "#0072B2"


def write_pathway_details(results: PathwayResults, outputs: Outputs, folder: Path) -> None:
    """All that `mzbayes pathways` writes: the two tables, each mass's candidates, and the plot."""
    write_pathway_results(results, outputs, folder)
    write_stage_table(results.candidates, outputs.path(folder / "mass_candidates.tsv"))
    save_figure(pathway_figure(results.pathways), outputs, folder / "pathways")


def pathway_figure(pathways: pd.DataFrame) -> Figure:
    """`pathways` is a table in `pathways.schemas.PATHWAYS`. The most enriched active ones are named."""
    figure = Figure(figsize=(9, 4.8))
    axes = figure.add_axes((0.075, 0.2, 0.5, 0.72))
    axes.set(
        xlim=(-0.04, 1.04),
        ylim=(-0.04, 1.04),
        xlabel="Enrichment ratio (observed / measurable compounds)",
        ylabel="Probability of being active",
        title="Pathway activity against enrichment",
    )
    axes.spines[["top", "right"]].set_visible(False)
    shown = pathways.dropna(subset=["probability"])
    if shown.empty:
        axes.text(0.5, 0.5, "No pathway has a measurable compound.", ha="center", va="center")
        return figure
    axes.axhline(0.5, color="0.7", linewidth=0.8, linestyle="--", zorder=0)
    enriched = shown["q_value"] <= SIGNIFICANT
    for rows, colour, marker, label in (
        (shown[~enriched], _OTHER, "o", "Not enriched"),
        (shown[enriched], _ENRICHED, "D", f"Enriched (Fisher's test, q ≤ {SIGNIFICANT})"),
    ):
        areas = 8 + 6 * np.sqrt(rows["measurable"])
        axes.scatter(
            rows["enrichment_ratio"], rows["probability"], areas, colour, marker=marker, alpha=0.55, lw=0
        )
        axes.plot([], [], marker, color=colour, alpha=0.7, label=f"{label}: {len(rows):,}")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2, frameon=False, fontsize=9)
    active = shown[(shown["probability"] >= 0.5) & (shown["observed"] > 0)]
    _name(axes, active.nsmallest(MOST_NAMED, "p_value"))
    return figure


def _name(axes: Axes, leading: pd.DataFrame) -> None:
    """As a list, since the points of active pathways crowd along the top."""
    if leading.empty:
        return
    axes.text(1.1, 1.04, "Active pathways (observed / measurable)", fontsize=9, weight="bold")
    names = leading["name"].where(leading["name"] != "", leading["pathway_id"])
    rows = zip(names, leading["observed"], leading["measurable"], leading["q_value"], strict=True)
    for place, (name, observed, measurable, q_value) in enumerate(rows):
        short = textwrap.shorten(name, 44, placeholder="…") if " " in name[:43] else name[:44]
        axes.text(
            1.1,
            0.96 - 0.07 * place,
            f"{short} ({observed}/{measurable})",
            fontsize=8,
            color=_ENRICHED if q_value <= SIGNIFICANT else _OTHER,
            parse_math=False,
        )
