"""Sample sheets: each sample's group, and whether it is a study sample, a blank or a QC."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from mzbayes.errors import InputError
from mzbayes.features.sample_names import key_without_polarity, loose_key, match_names, role_of
from mzbayes.files.grid import distinct, name_key
from mzbayes.files.user_tables import find_column, read_user_table
from mzbayes.runlog import RunLog
from mzbayes.texts import counted, some_of

NAME_COLUMNS = (
    *("sample", "sample_name", "sampleMetadata", "filename", "sample_id", "samples", "file", "name", "id"),
    "MS Assay Name",
)
GROUP_COLUMNS = (
    "group",
    "class",
    "sample_group",
    "sample_class",
    "condition",
    "treatment",
    "label",
    "phenotype",
)
TYPE_COLUMNS = ("role", "sampleType", "type", "file type", "ATTRIBUTE_sample_type", "injection type")
STUDY_TYPES = ("sample", "samples", "study", "studysample", "subject")
# Words that mean a blank as a sample's type, though not within its name.
BLANK_TYPES = ("solvent", "background")


def read_sample_sheet(
    path: Path | None, sample_names: Sequence[str], log: RunLog | None = None
) -> pd.DataFrame:
    """One row per name, in their order: `sample`, `group`, `role`, then the sheet's other columns as text.

    `role` is sample, blank or qc. Without a sheet, or for a sample that it lacks, the name decides.
    """
    log = log or RunLog()
    sheet = read_sheet(path, log) if path else None
    return describe_samples(sheet, path, sample_names, log)


def read_sheet(path: Path, log: RunLog) -> pd.DataFrame:
    sheet = read_user_table(path, (*NAME_COLUMNS, *GROUP_COLUMNS, *TYPE_COLUMNS), log)
    if sheet.empty:
        raise InputError(f"{path.name} lists no samples; it needs a header, and then one row per sample.")
    return sheet


def listed_in(sheet: pd.DataFrame, names: Sequence[str]) -> tuple[str, dict[str, str]]:
    """The sheet's column that lists most of these names, and how it spells each."""
    usual = find_column(sheet, *NAME_COLUMNS)
    columns = [*([] if usual is None else [usual]), *sheet.columns[:50]]
    keys = (str, loose_key, key_without_polarity)
    matches = {column: match_names(names, sheet[column].unique().tolist(), keys) for column in columns}
    best = max(matches, key=lambda column: len(matches[column]))
    return best, matches[best]


def describe_samples(
    sheet: pd.DataFrame | None, path: Path | None, names: Sequence[str], log: RunLog
) -> pd.DataFrame:
    rows = pd.DataFrame(index=range(len(names)))
    if sheet is not None and path and names:
        rows = _rows_of(sheet, path, names, log)
    elif path:
        log.warn(
            f"{path.name} was not used, since the table has no intensities; give them with --intensities."
        )
    group_column = find_column(rows, *GROUP_COLUMNS)
    type_column = find_column(rows, *TYPE_COLUMNS)
    groups, types = (
        [""] * len(names) if c is None else rows[c].tolist() for c in (group_column, type_column)
    )
    roles = [sample_role(*words) for words in zip(names, groups, types, strict=True)]
    described = pd.DataFrame({"sample": list(names), "group": groups, "role": roles}, dtype="str")
    others = rows.drop(columns=[column for column in (group_column, "role") if column in rows])
    others.columns = pd.Index(distinct(list(others.columns), reserved=list(described.columns)))
    return pd.concat([described, others], axis=1)


def sample_role(name: str, group: str = "", kind: str = "") -> str:
    """A stated type decides. Failing that the group does, and then the name."""
    if name_key(kind) in STUDY_TYPES:
        return "sample"
    if name_key(kind) in BLANK_TYPES:
        return "blank"
    return role_of(kind) or role_of(group) or role_of(name) or "sample"


def _rows_of(sheet: pd.DataFrame, path: Path, names: Sequence[str], log: RunLog) -> pd.DataFrame:
    column, spellings = listed_in(sheet, names)
    if not spellings:
        raise InputError(
            f"{path.name} lists none of the table's samples: it has {some_of(sheet[column])}, "
            f"and the table has {some_of(names)}; give the samples the same names in both."
        )
    sheet = sheet[sheet[column] != ""].drop_duplicates()
    repeated = sheet[column].duplicated() & sheet[column].isin(list(spellings.values()))
    if repeated.any():
        raise InputError(
            f"{path.name}, row {repeated.idxmax()}: the sample '{sheet[column][repeated].iloc[0]}' is listed "
            "twice, differently; keep one row for it."
        )
    respelled = [f"{name} as {other}" for name, other in spellings.items() if name != other]
    if respelled:
        log.note(f"{path.name} spells {counted(len(respelled), 'sample')} differently: {some_of(respelled)}.")
    unlisted = [name for name in names if name not in spellings]
    if unlisted:
        log.warn(f"{path.name} lacks {counted(len(unlisted), 'sample')} of the table: {some_of(unlisted)}.")
    unused = ~sheet[column].isin(list(spellings.values()))
    if unused.any():
        log.warn(
            f"{path.name} lists {counted(unused.sum(), 'sample')} that the table lacks: "
            f"{some_of(sheet[column][unused])}."
        )
    rows = sheet[~unused].set_index(column).reindex([spellings.get(name) for name in names], fill_value="")
    return rows.reset_index(drop=True)
