"""What goes into a paper or the next tool: the metabolites, a workbook, the methods and standards to run."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from mzbayes import __version__
from mzbayes.database import Database
from mzbayes.files.outputs import Outputs
from mzbayes.files.stage_tables import write_stage_table
from mzbayes.results.takeaway.metabolites import CONFIDENCE, PROSE, Metabolites, list_metabolites
from mzbayes.results.takeaway.methods import methods_text
from mzbayes.results.takeaway.standards import standards_to_run
from mzbayes.results.takeaway.statistics_tables import write_metaboanalyst, write_w4m
from mzbayes.results.takeaway.workbook import write_workbook
from mzbayes.runlog import RunLog
from mzbayes.texts import counted

__all__ = ["Metabolites", "Takeaway", "build_takeaway", "list_metabolites", "write_takeaway"]


@dataclass(frozen=True)
class Takeaway:
    metabolites: Metabolites
    standards: pd.DataFrame
    methods: str
    annotations: pd.DataFrame
    statistics: pd.DataFrame | None
    changes: pd.DataFrame | None
    database: Database | None
    log: RunLog


def build_takeaway(
    rankings: pd.DataFrame,
    annotations: pd.DataFrame,
    *,
    features: pd.DataFrame | None = None,
    sheet: pd.DataFrame | None = None,
    database: Database | None = None,
    statistics: pd.DataFrame | None = None,
    changes: pd.DataFrame | None = None,
    log: RunLog | None = None,
    version: str = __version__,
) -> Takeaway:
    """The methods are written from `log`, which mzbayes of this `version` kept."""
    log = log or RunLog()
    compared = log.settings.get("changes") or log.settings.get("correlate") or {}
    metabolites = list_metabolites(
        rankings,
        annotations,
        features=features,
        sheet=sheet,
        database=database,
        statistics=statistics,
        compare_by=compared.get("compare_by"),
    )
    counts = metabolites.table["confidence"].value_counts()
    classes = ", ".join(f"{counts[name]:,} {name}" for name in CONFIDENCE if name in counts)
    log.note(f"Listed {counted(len(metabolites.table), 'metabolite')}{classes and f': {classes}'}.")
    standards = standards_to_run(metabolites.table, rankings, changes)
    methods = methods_text(log, rankings, metabolites.table, database, version)
    return Takeaway(metabolites, standards, methods, annotations, statistics, changes, database, log)


def write_takeaway(takeaway: Takeaway, outputs: Outputs, folder: Path) -> None:
    metabolites = takeaway.metabolites
    write_stage_table(
        metabolites.with_intensities().drop(columns=PROSE), outputs.path(folder / "metabolites.tsv")
    )
    write_metaboanalyst(metabolites, outputs.path(folder / "metabolites_metaboanalyst.csv"))
    write_w4m(metabolites, outputs, folder)
    write_stage_table(takeaway.standards, outputs.path(folder / "standards_to_run.tsv"))
    outputs.path(folder / "methods.txt").write_bytes(takeaway.methods.encode())
    tables = (takeaway.annotations, takeaway.statistics, takeaway.changes, takeaway.standards)
    write_workbook(
        outputs.path(folder / "results.xlsx"), metabolites, *tables, takeaway.methods, takeaway.log
    )
