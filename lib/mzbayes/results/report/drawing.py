"""What the figures share: their look and their margins."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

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
    # Hinting takes a third of the drawing time, and does not show at this resolution.
    "text.hinting": "none",
    # Names are users' text, in which $ is no sign of mathematics.
    "text.parse_math": False,
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), INK),
}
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
