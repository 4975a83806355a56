"""A figure as PNG and PDF files."""

from pathlib import Path

from matplotlib.figure import Figure

from mzbayes.files.outputs import Outputs


def save_figure(figure: Figure, outputs: Outputs, stem: Path) -> None:
    """Neither file holds a date, so equal figures give equal bytes."""
    figure.savefig(outputs.path(stem.with_suffix(".png")), dpi=150)
    figure.savefig(outputs.path(stem.with_suffix(".pdf")), metadata={"CreationDate": None})
