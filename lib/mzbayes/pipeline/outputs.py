"""What `annotate` makes of the rankings: pathways, statistics, the network and the report."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from mzbayes.database.model import Database
from mzbayes.files.outputs import Outputs
from mzbayes.pathways import pathways_from_rankings, write_pathway_results
from mzbayes.results.network import build_network, write_network
from mzbayes.results.report import build_report, write_report
from mzbayes.runlog import RunLog
from mzbayes.settings.correlate import CorrelateSettings
from mzbayes.settings.network import NetworkSettings
from mzbayes.settings.pathways import PathwaySettings
from mzbayes.settings.report import ReportSettings
from mzbayes.statistics import compare_groups, correlate_features, write_statistics


@dataclass(frozen=True)
class ResultsPlan:
    """The settings of each stage after `rank`."""

    pathways: PathwaySettings = field(default_factory=PathwaySettings)
    correlate: CorrelateSettings = field(default_factory=CorrelateSettings)
    network: NetworkSettings = field(default_factory=NetworkSettings)
    report: ReportSettings = field(default_factory=ReportSettings)


def write_results(
    rankings: pd.DataFrame,
    annotations: pd.DataFrame,
    features: pd.DataFrame,
    sheet: pd.DataFrame | None,
    database: Database,
    plan: ResultsPlan,
    outputs: Outputs,
    folder: Path,
    log: RunLog,
) -> None:
    """Groups are compared, and features correlated, only where there is a sample sheet."""
    activity = pathways_from_rankings(rankings, database, plan.pathways, log)
    write_pathway_results(activity, outputs, folder)
    statistics = correlations = None
    if sheet is not None:
        statistics = compare_groups(features, sheet, plan.correlate, log)
        correlations = correlate_features(features, plan.correlate, rankings=rankings, samples=sheet, log=log)
        write_statistics(correlations, statistics, outputs, folder)
    found = {"pathways": activity.pathways, "statistics": statistics}
    network = build_network(rankings, database, plan.network, correlations=correlations, log=log, **found)
    write_network(network, outputs, folder)
    report = build_report(rankings, annotations, plan.report, network=network, log=log, **found)
    write_report(report, outputs, folder)
