"""One row per molecule and time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mzbayes.database import Database
from mzbayes.features import read_sample_sheet, sample_columns
from mzbayes.files.grid import distinct
from mzbayes.files.user_tables import find_column
from mzbayes.results.network.nodes import statistics_of
from mzbayes.results.rank.confidence import expected_errors
from mzbayes.results.rank.evidence import in_short
from mzbayes.results.takeaway.molecules import representatives
from mzbayes.tables.candidates import CONFIDENT, LIKELY, is_named
from mzbayes.tables.results import check_annotations, check_same_features

CONFIDENCE = ("confident", "likely", "formula only", "doubtful")
COLUMNS = (
    *("name", "compound_id", "formula", "confidence", "structure_probability", "formula_probability"),
    *("probability", "q_value", "msi_level", "feature_id", "mz", "rt", "polarity", "adduct", "isotope"),
    *("ppm_error", "other_features", "other_ions", "group", "reference", "log2_fold_change"),
    *("direction", "change_q_value", "changed", "kegg", "hmdb", "chebi", "inchikey", "smiles", "shorthand"),
    *("summary", "credible_set", "to_separate", "same_name", "converged", "intensity"),
)
# Only the report and the workbook have this: it would make a row of Galaxy's preview half a screen high.
PROSE = "summary"
# What earlier releases, or some models, do not write.
_IF_ABSENT = {"intensity": np.nan, "converged": np.nan, "main_ion": 0} | dict.fromkeys(
    ("polarity", "parent_id", "shorthand", "species", "structure", "credible_set", "to_separate"), ""
)


@dataclass(frozen=True)
class Metabolites:
    """`intensities` has a row per row of `table`, and a column per row of the sample sheet `samples`."""

    table: pd.DataFrame
    intensities: pd.DataFrame
    samples: pd.DataFrame
    compare_by: str | None = None

    def groups(self) -> "pd.Series[str]":
        """Of each sample, by the column that was compared."""
        return self.samples[find_column(self.samples, self.compare_by or "group") or "group"]

    def with_intensities(self) -> pd.DataFrame:
        names = distinct(list(self.intensities.columns), reserved=list(self.table.columns))
        return pd.concat([self.table, self.intensities.set_axis(names, axis=1)], axis=1)


def list_metabolites(
    rankings: pd.DataFrame,
    annotations: pd.DataFrame,
    *,
    features: pd.DataFrame | None = None,
    sheet: pd.DataFrame | None = None,
    database: Database | None = None,
    statistics: pd.DataFrame | None = None,
    compare_by: str | None = None,
) -> Metabolites:
    """The molecules that have a name, the most probable first."""
    check_annotations(annotations, rankings)
    best = _best_rows(rankings, annotations)
    head = representatives(best)
    leads = head == np.arange(len(best))
    table = best[leads & (is_named(best) | (best["name"] != ""))]
    table = table.join(_other_ions(best[~leads].assign(head=head[~leads])))
    table = table.fillna({"other_features": "", "other_ions": ""})
    if statistics is not None and len(statistics):
        table = table.join(changes_of(table["feature_id"], statistics))
    entries = database_entries(table, database)
    named = is_named(table)
    # That of a putative conjugate is only its formula's.
    structure = table["structure_probability"].where(named)
    classes = [structure >= CONFIDENT, structure >= LIKELY, table["formula_probability"] >= LIKELY]
    name = table["name"].mask(table["name"] == "", table["compound_id"])
    summary = pd.Series(map(in_short, table["evidence"], structure), table.index, str)
    repeated = named & table.duplicated(["structure", "species"], keep=False)
    table = table.assign(
        name=name.mask(table["species"] != "", table["species"]),
        structure_probability=structure,
        confidence=pd.Series(np.select(classes, CONFIDENCE[:-1], CONFIDENCE[-1]), table.index, str),
        q_value=expected_errors(structure.to_numpy(), named).round(6),
        same_name=repeated.astype(int),
        summary=summary.mask(repeated, summary + " Another peak has the same name, so one may be an isomer."),
        **{column: entries[column] for column in ("hmdb", "chebi", "smiles")},
    )
    table = table.sort_values(["structure_probability", "mz", "rt"], ascending=[False, True, True])
    table = table.filter(COLUMNS).reset_index(drop=True)
    intensities = _intensities(table["feature_id"], features)
    samples = read_sample_sheet(None, list(intensities.columns)) if sheet is None else sheet
    intensities = intensities[samples["sample"].tolist()]
    return Metabolites(table, intensities, samples.reset_index(drop=True), compare_by)


def changes_of(ids: "pd.Series[str]", statistics: pd.DataFrame) -> pd.DataFrame:
    rows = statistics_of(ids, statistics, "annotations").rename(columns={"q_value": "change_q_value"})
    # Reported statistics may have a sign and no size.
    sign = rows["direction"] if "direction" in rows else np.sign(rows["log2_fold_change"])
    rows = rows.assign(direction=pd.Series(sign).map({1: "up", -1: "down"}).astype(str).fillna(""))
    return rows[["group", "reference", "log2_fold_change", "direction", "change_q_value", "changed"]]


def database_entries(candidates: pd.DataFrame, database: Database | None) -> pd.DataFrame:
    """Indexed as the candidates. The name must agree too, since another database may use the same ids."""
    wanted = ["hmdb", "chebi", "smiles", "inchi"]
    if database is None:
        return pd.DataFrame("", candidates.index, wanted, str)
    known = database.compounds[["id", "name", *wanted]].drop_duplicates("id")
    found = candidates[["compound_id", "name"]].merge(
        known, how="left", left_on=["compound_id", "name"], right_on=["id", "name"]
    )
    return found[wanted].fillna("").set_axis(candidates.index)


def _best_rows(rankings: pd.DataFrame, annotations: pd.DataFrame) -> pd.DataFrame:
    first = rankings.filter(["feature_id", "structure", "main_ion"])[rankings["rank"] == 1]
    best = annotations.merge(first.drop_duplicates("feature_id"), how="left", on="feature_id")
    best = best.assign(**{name: value for name, value in _IF_ABSENT.items() if name not in best})
    return best.assign(structure=best["structure"].mask(best["structure"] == "", best["compound_id"]))


def _other_ions(followers: pd.DataFrame) -> pd.DataFrame:
    """Two lists that run in step, the most intense ion first."""
    ordered = followers.sort_values(["intensity", "mz"], ascending=[False, True])
    ions = (ordered["adduct"] + " " + ordered["isotope"]).str.strip()
    members: dict[int, list[tuple[str, str]]] = {}
    for head, feature, ion in zip(
        ordered["head"], ordered["feature_id"].tolist(), ions.tolist(), strict=True
    ):
        members.setdefault(head, []).append((feature, ion))
    lists = [[";".join(column) for column in zip(*pairs, strict=True)] for pairs in members.values()]
    return pd.DataFrame(lists, pd.Index(list(members), dtype=int), ["other_features", "other_ions"], str)


def _intensities(ids: "pd.Series[str]", features: pd.DataFrame | None) -> pd.DataFrame:
    if features is None:
        return pd.DataFrame(index=ids.index)
    check_same_features(ids, features["id"], "annotations", "feature table")
    rows = pd.Index(features["id"]).get_indexer(pd.Index(ids))
    return features[list(sample_columns(features))].take(rows).reset_index(drop=True)
