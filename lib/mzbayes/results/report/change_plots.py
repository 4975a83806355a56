"""The figure of what differs between groups of samples."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mzbayes.results.network.style import INK, OUTLINE
from mzbayes.results.report.contents import Contents
from mzbayes.results.report.drawing import DOWN, GREY, UP, dots, panels, shortened

LABELS_PER_SIDE = 7
MOST_PATHWAYS = 10


def comparison_name(features: pd.DataFrame) -> str:
    """`LAT / WT`, or with more groups `LAT or MX2 / WT`."""
    groups = features["group"].unique()
    named = " or ".join(sorted(groups)) if len(groups) <= 2 else "most changed group"
    return f"{shortened(named, 30)} / {shortened(features['reference'].iloc[0], 20)}"


def volcano_figure(contents: Contents) -> Figure | None:
    if not contents.compared:
        return None
    tested = contents.features.dropna(subset=["p_value", "log2_fold_change"])
    if tested.empty:
        return None
    leading = _leading_pathways(contents)
    figure, axes = panels(3.6, *([(0.07, 0.5), (0.77, 0.98)] if len(leading) else [(0.2, 0.8)]))
    _volcano(axes[0], tested, contents.likely.index)
    if len(leading) and contents.changes is not None:
        axes[0].set_title("a  " + axes[0].get_title("left"))
        _strips(axes[1], leading, contents.changes)
    return figure


def _volcano(axes: Axes, tested: pd.DataFrame, likely: pd.Index) -> None:
    x, y = tested["log2_fold_change"], -np.log10(tested["p_value"].clip(lower=1e-300))
    changed, named = tested["changed"] == 1, tested.index.isin(likely)
    dots(axes, x[~changed], y[~changed], GREY, 2)
    for half, color in ((x > 0, UP), (x <= 0, DOWN)):
        dots(axes, x[changed & half & ~named], y[changed & half & ~named], color, 2.4, alpha=0.3)
        dots(axes, x[changed & half & named], y[changed & half & named], color, 4)
    if changed.any():
        axes.axhline(y[changed].min(), color=INK, lw=0.6, ls="--")
    reach = 1.1 * max(x.abs().max(), 1)
    axes.set(xlim=(-reach, reach), ylim=(0, 1.08 * max(y.max(), 2)), ylabel="−log₁₀ p")
    axes.set_xlabel(f"log₂ fold change ({comparison_name(tested)})")
    axes.set_title(f"{changed.sum():,} of {len(tested):,} features differ")
    leaders = tested.assign(x=x, y=y)[changed & named].sort_values("p_value").drop_duplicates("compound_id")
    for side in (-1, 1):
        named_here = leaders[side * leaders["x"] > 0].head(LABELS_PER_SIDE)
        if len(named_here):
            beside = y >= named_here["y"].min() - 0.1 * y.max()
            _name_in_margin(axes, named_here, side, (side * x[beside]).max())


def _name_in_margin(axes: Axes, leaders: pd.DataFrame, side: int, clear: float) -> None:
    """A column of names with lines to their points, since the points crowd too much to be labelled."""
    reach, top = max(axes.get_xlim()[1], 2.2 * clear), axes.get_ylim()[1]
    axes.set_xlim(-reach, reach)
    line = {"arrowstyle": "-", "lw": 0.3, "color": OUTLINE, "relpos": (side < 0, 0.5), "shrinkA": 1}
    height = top
    for name, compound, x, y in leaders[["name", "compound_id", "x", "y"]].to_numpy():
        height = min(height - 0.04 * top, y + 0.12 * top)
        align = "left" if side > 0 else "right"
        label = shortened(name or compound, 18)
        axes.annotate(
            label,
            (x, y),
            (side * (clear + 0.08 * reach), height),
            size=5.5,
            ha=align,
            va="center",
            arrowprops=line,
        )


def _leading_pathways(contents: Contents) -> pd.DataFrame:
    """Those with the most telling share of changed compounds; of those with the same ones, the first."""
    if contents.pathways is None or contents.changes is None:
        return pd.DataFrame()
    changed = contents.changes[contents.changes["changed"] == 1].sort_values("compound_id")
    evidence = changed.groupby("pathway_id")["compound_id"].agg(";".join).rename("evidence")
    pathways = contents.pathways.dropna(subset="change_p_value").join(evidence, on="pathway_id", how="inner")
    ordered = pathways.sort_values("change_p_value", kind="stable")
    return ordered.drop_duplicates("evidence").drop_duplicates("name").head(MOST_PATHWAYS)


def _strips(axes: Axes, pathways: pd.DataFrame, changes: pd.DataFrame) -> None:
    row = pd.Index(pathways["pathway_id"]).get_indexer(pd.Index(changes["pathway_id"]))
    shown = changes[row >= 0]
    # Golden-ratio steps spread the points of a row evenly, with no random numbers.
    x, y = shown["log2_fold_change"], row[row >= 0] + 0.44 * (np.arange(len(shown)) * 0.618 % 1 - 0.5)
    changed = shown["changed"] == 1
    axes.axvline(0, color=GREY, lw=0.8, zorder=0)
    for kept, color, size in ((~changed, GREY, 3), (changed & (x > 0), UP, 4), (changed & (x <= 0), DOWN, 4)):
        dots(axes, x[kept], y[kept], color, size)
    labels = [
        f"{shortened(name or pathway, 34)}\n{hits} of {count} differ, q = {q_value:.2g}"
        for pathway, name, hits, count, q_value in pathways[
            ["pathway_id", "name", "changed", "tested", "change_q_value"]
        ].to_numpy()
    ]
    axes.set_yticks(range(len(labels)), labels, size=6)
    axes.tick_params(axis="y", length=0)
    axes.set(ylim=(max(len(labels), 4) - 0.5, -0.5), xlabel="log₂ fold change")
    axes.set_title("b  Compounds by pathway", loc="right")
