"""The user's Workflow4Metabolomics variableMetadata, with annotation columns added."""

from pathlib import Path

import pandas as pd

from mzbayes.errors import InputError
from mzbayes.files.grid import distinct
from mzbayes.files.user_tables import read_user_table
from mzbayes.runlog import RunLog

PREFIX = "mzbayes_"
ADDED = (
    *("compound_id", "name", "formula", "adduct", "isotope", "ppm_error", "probability"),
    *("structure_probability", "formula_probability", "q_value", "msi_level"),
    *("runner_up", "runner_up_probability", "kegg", "inchikey"),
)


def variable_metadata(
    path: Path, annotations: pd.DataFrame, features: pd.DataFrame | None = None, log: RunLog | None = None
) -> pd.DataFrame:
    """The file's own rows and cells, in its order, followed by `mzbayes_*` columns, all as text.

    `features` tells the original of each identifier that was changed to be unique.
    """
    log = log or RunLog()
    table = read_user_table(path, ("variableMetadata", "name", "mz", "mzmed", "rt", "rtmed"))
    known = pd.Index(annotations["feature_id"])
    key = str(table.apply(lambda column: column.isin(known).sum()).idxmax())
    rows = known.get_indexer(pd.Index(_identifiers(table[key], features)))
    if not (rows >= 0).any():
        raise InputError(
            f"{path.name} has none of the annotated features, such as '{known[0]}'; "
            "give the variableMetadata that was annotated."
        )
    if (rows < 0).any():
        log.warn(
            f"{(rows < 0).sum():,} rows of {path.name}, such as '{table[key][rows < 0].iloc[0]}', "
            "are not among the annotated features; their annotation columns are NA."
        )
    matched = annotations[list(ADDED)].reset_index(drop=True)
    added = pd.DataFrame({PREFIX + name: _as_text(matched[name]) for name in ADDED})
    added = added.reindex(rows, fill_value="NA").set_axis(table.index)
    # Columns of an earlier run are replaced.
    return table.drop(columns=added.columns, errors="ignore").join(added).reset_index(drop=True)


def _identifiers(cells: "pd.Series[str]", features: pd.DataFrame | None) -> list[str]:
    if features is None:
        return distinct(cells.tolist())
    originals = features["original_id"].where(features["original_id"] != "", features["id"])
    renamed = dict(zip(distinct(originals.tolist()), features["id"], strict=True))
    return [renamed.get(name, name) for name in distinct(cells.tolist())]


def _as_text(column: pd.Series) -> "pd.Series[str]":
    if column.dtype.kind in "if":
        return column.map("{:.6g}".format).where(column.notna(), "NA").astype(str)
    return column.str.replace(r"[\t\r\n]", " ", regex=True).where(column != "", "NA")


def write_variable_metadata(table: pd.DataFrame, path: Path) -> None:
    lines = pd.Series("", range(len(table) + 1), str)
    for name, column in table.items():
        cells = pd.Series([name, *column.tolist()], dtype=str)
        # For R's read.table, which W4M's tools use, the apostrophe of 5'-AMP would open a quotation.
        fragile = cells.str.contains("['\"#]" if str(name).startswith(PREFIX) else '^"|[\t\r\n]')
        lines += "\t" + cells.mask(fragile, '"' + cells.str.replace('"', '""') + '"')
    path.write_text("".join(lines.str.slice(1) + "\n"), encoding="utf-8", newline="\n")
