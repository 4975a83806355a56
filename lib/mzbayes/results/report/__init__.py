"""One self-contained page of the results, and its figures."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from mzbayes.files.outputs import Outputs
from mzbayes.results.network import Network
from mzbayes.results.report.contents import gather
from mzbayes.results.report.figures import Picture, as_document, as_pictures, make_figures
from mzbayes.results.report.page import page_html
from mzbayes.results.takeaway import Takeaway, build_takeaway
from mzbayes.runlog import RunLog
from mzbayes.settings.report import ReportSettings
from mzbayes.sidework import aside

__all__ = ["Report", "build_report", "write_report"]


@dataclass(frozen=True)
class Report:
    """The page, each figure as a PNG, and all of them as the pages of one PDF."""

    html: str
    pictures: list[Picture]
    pdf: bytes


def build_report(
    rankings: pd.DataFrame,
    annotations: pd.DataFrame,
    settings: ReportSettings,
    *,
    pathways: pd.DataFrame | None = None,
    network: Network | None = None,
    statistics: pd.DataFrame | None = None,
    changes: pd.DataFrame | None = None,
    spectral_scores: pd.DataFrame | None = None,
    takeaway: Takeaway | None = None,
    log: RunLog | None = None,
    threads: int | None = 1,
) -> Report:
    """The page shows the warnings, settings and diagnostics that `log` holds from the earlier stages.

    Without a `takeaway`, its metabolites have neither drawings nor intensities.
    """
    log = log or RunLog()
    log.used("report", settings)
    contents = gather(rankings, annotations, pathways, network, statistics, log, changes, spectral_scores)
    takeaway = takeaway or build_takeaway(
        rankings, annotations, statistics=statistics, changes=changes, log=log
    )
    figures = make_figures(contents)
    with aside(lambda: as_document(figures), threads) as document:
        pictures = as_pictures(figures)
        return Report(page_html(contents, takeaway, pictures, settings), pictures, document())


def write_report(report: Report, outputs: Outputs, folder: Path) -> None:
    outputs.path(folder / "report.html").write_bytes(report.html.encode())
    outputs.path(folder / "figures.pdf").write_bytes(report.pdf)
    for picture in report.pictures:
        outputs.path(folder / "figures" / f"{picture.name}.png").write_bytes(picture.png)
