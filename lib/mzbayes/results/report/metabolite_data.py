"""What the page needs to draw a metabolite: its structure and its rivals', and its intensities."""

from typing import Any

import numpy as np
import pandas as pd

from mzbayes.arrays import among
from mzbayes.database import Database
from mzbayes.database.model import notations_of
from mzbayes.results.takeaway.metabolites import Metabolites, database_entries
from mzbayes.tables.candidates import is_named

MOST_ISOMERS = 4
SMALLEST_RIVAL = 0.02
# Each takes a millisecond to lay out, and the page stays quick to open with this many values.
MOST_DRAWINGS, MOST_INTENSITIES = 3000, 1_000_000


def structures_data(
    metabolites: pd.DataFrame, rankings: pd.DataFrame, database: Database | None, limits: list[str]
) -> dict[str, Any]:
    """`isomers` has, for each metabolite, [name, probability, drawing] of it and of its rivals."""
    # Imported here, so that RDKit adds nothing to a large run's peak of memory.
    from mzbayes.results.report.skeletons import drawings

    rows = rankings.filter(["feature_id", "rank", "compound_id", "name", "formula", "structure"])
    rows = rows.assign(probability=rankings.get("structure_probability", rankings["probability"]))
    rows = rows[is_named(rows) & ((rows["rank"] == 1) | (rows["probability"] >= SMALLEST_RIVAL))]
    rows = rows[among(rows["feature_id"], metabolites["feature_id"])]
    rows = rows.assign(owner=pd.Index(metabolites["feature_id"]).get_indexer(pd.Index(rows["feature_id"])))
    rows = rows[rows["formula"].to_numpy() == metabolites["formula"].to_numpy()[rows["owner"]]]
    rows = rows.sort_values(["rank", "owner"])
    rows = rows.drop_duplicates(["owner", "structure" if "structure" in rows else "compound_id"])
    rows = rows.groupby("owner").head(MOST_ISOMERS)
    entries = database_entries(rows, database)
    codes, notations = pd.factorize(notations_of(entries))
    if len(notations) > MOST_DRAWINGS:
        limits.append(f"This page draws {MOST_DRAWINGS:,} of {len(notations):,} structures, the likeliest.")
    isomers: list[list[Any]] = [[] for _ in range(len(metabolites))]
    names = rows["name"].mask(rows["name"] == "", rows["compound_id"]).tolist()
    for owner, *isomer in zip(
        rows["owner"], names, rows["probability"].round(4), codes.tolist(), strict=True
    ):
        isomers[owner].append(isomer)
    return {"isomers": isomers, "drawings": drawings(notations[:MOST_DRAWINGS])}


def intensities_data(metabolites: Metabolites, rows: pd.Index, limits: list[str]) -> dict[str, Any] | None:
    """Hundredths of a decimal logarithm, or None where nothing was measured."""
    samples = metabolites.samples
    if len(samples) < 2:
        return None
    if len(rows) > (most := MOST_INTENSITIES // len(samples)):
        limits.append(f"This page plots the intensities of {most:,} metabolites; metabolites.tsv has all.")
    values = metabolites.intensities.loc[rows[:most]].to_numpy(float)
    measured = np.isfinite(values) & (values > 0)
    logs = (100 * np.log10(np.where(measured, values, 1))).round().astype(int).astype(object)
    logs[~measured] = None
    groups = metabolites.groups().replace("", "samples").where(samples["role"] == "sample", samples["role"])
    return {"samples": samples["sample"].tolist(), "groups": groups.tolist(), "logs": logs.tolist()}
