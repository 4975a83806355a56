"""What the figures share: their look, fixed margins, and labels that do not collide."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mzbayes.arrays import Floats
from mzbayes.results.network.style import INK

TEAL, PALE_TEAL, AMBER, GREY = "#0B7A75", "#7CC4BA", "#E8B04A", "#C4CAD1"
UP, DOWN = "#B2182B", "#2166AC"
# Inches: a figure fills the two columns of a journal's page.
WIDTH = 7.2
LOOK: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.02,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.handletextpad": 0.4,
    # Names are users' text, in which $ is no sign of mathematics.
    "text.parse_math": False,
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), INK),
}
# Of a font's size: the mean width of a letter and the height of a line.
LETTER, LINE = 0.58, 1.15
MOST_VECTOR_POINTS = 3000


def panels(height: float, *spans: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    """Axes side by side, each from and to a share of the width. Fixed margins spare a second drawing."""
    figure = Figure(figsize=(WIDTH, height))
    bottom, top = 0.45 / height, 1 - 0.3 / height
    return figure, [figure.add_axes((left, bottom, right - left, top - bottom)) for left, right in spans]


def dots(axes: Axes, x: Any, y: Any, color: str, size: float = 2.6, **more: Any) -> None:
    axes.plot(x, y, "o", color=color, ms=size, mew=0, rasterized=len(x) > MOST_VECTOR_POINTS, **more)


def shortened(text: str, length: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"


def place_labels(
    axes: Axes, points: Floats, radius: float, labels: Sequence[str], size: float, most: int
) -> None:
    """Label the points in their order, each on the first side that is free. `radius` is in points.

    Points beyond the last label are only kept clear of.
    """
    to_points = 72 / axes.figure.dpi
    centres = axes.transData.transform(points) * to_points
    low, high = axes.bbox.get_points() * to_points
    # Rows of x, y, half width and half height.
    taken = np.column_stack([centres, np.full(centres.shape, 0.8 * radius)])
    sides = np.array([(0, -1), (0, 1), (1, 0), (-1, 0), (0.8, 0.8), (-0.8, 0.8), (0.8, -0.8), (-0.8, -0.8)])
    for centre, label in zip(centres, labels, strict=False):
        half = np.array([len(label) * LETTER, LINE]) * size / 2
        spots = centre + sides * (half + radius + 0.5)
        blocked = (np.abs(spots[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2).any(axis=1)
        free = np.flatnonzero(
            ~blocked & (spots - half >= low).all(axis=1) & (spots + half <= high).all(axis=1)
        )
        if len(free):
            spot, lean = spots[free[0]], np.sign(sides[free[0], 0])
            # The width is an estimate, so the text is anchored at the end next to its point.
            x, y = (spot - (lean * half[0], 0) - low) / (high - low)
            align = {-1: "right", 0: "center", 1: "left"}[int(lean)]
            axes.text(x, y, label, size=size, ha=align, va="center", transform=axes.transAxes)
            taken = np.vstack([taken, [*spot, *half]])
        if len(taken) - len(points) >= most:
            return
