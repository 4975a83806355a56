"""Lists of standards and confirmed identities: compounds, with the times and ions they were seen as."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from mzbayes.arrays import Floats
from mzbayes.database.identifiers import clean_inchikeys, clean_inchis, inchikeys_of, inchis_of
from mzbayes.database.plain import ION_LISTS, TEXT_HEADERS
from mzbayes.database.retention_ranges import LONGEST_RUN_IN_MINUTES, range_ends
from mzbayes.errors import InputError
from mzbayes.files.numerals import cell_error
from mzbayes.files.user_tables import find_column, is_missing, numbers, read_user_table, text_columns
from mzbayes.runlog import RunLog
from mzbayes.tables import identities
from mzbayes.tables.schemas import UNKNOWN

NAMING = ("compound_id", "kegg", "hmdb", "chebi", "inchikey", "inchi", "smiles", "name")
HEADERS = {
    **{column: TEXT_HEADERS[column] for column in (*NAMING[1:], "formula", *ION_LISTS)},
    "name": (*TEXT_HEADERS["name"], "identity", "standard"),
    "id": ("id", "ids"),
    "feature_id": tuple(name for name in identities.HEADERS["feature_id"] if name not in ("id", "ids")),
    "compound_id": (*identities.HEADERS["compound_id"], *TEXT_HEADERS["id"][1:]),
    "adduct": (*identities.HEADERS["adduct"], "precursor type"),
    "isotope": ("isotope",),
    "polarity": ("polarity", "ion mode", "mode"),
}

_TIMES = ("predicted rt", "rt", "retention time", "rtmed", "rt range", "retention range", "time")
_UNITS = {"": None, **dict.fromkeys(("s", "sec", "seconds"), 1), **dict.fromkeys(("min", "minutes"), 60)}


@dataclass(frozen=True)
class Standards:
    """`table` has the columns of `HEADERS` as text, `rt`, `rt_width` (of a range) and `intensity`.

    `cells` is the file as read. `unit` is the seconds per unit of time, where the file states it.
    """

    path: Path
    table: pd.DataFrame
    cells: pd.DataFrame
    unit: int | None

    def seconds_per_unit(self, stated: str | None, run_times: Floats, log: RunLog) -> int:
        """As the user or the header says, or else what fits the times of a run, in seconds."""
        if stated:
            return _UNITS[stated] or 1
        latest = np.fmax.reduce(self.table["rt"].to_numpy(), initial=0)
        if self.unit or not latest:
            return self.unit or 1
        run_end = np.fmax.reduce(run_times, initial=0)
        # Minutes cannot go far past the end of the run; seconds that early would all be in the void.
        if latest > (run_end / 60 * 1.5 if run_end else LONGEST_RUN_IN_MINUTES):
            return 1
        log.warn(
            f"{self.path.name}: no time exceeds {latest:g}, so they were taken as minutes; "
            "set --standards-rt-unit to settle it."
        )
        return 60

    def identified(self, feature_ids: "pd.Series[str]") -> pd.DataFrame:
        """`table`, with a bare `id` taken for the feature's if it names features, else the compound's."""
        table, ids = self.table, self.table["id"]
        numbered = ids.str.fullmatch(r"\d*").all() and table[list(NAMING)].ne("").any(axis=None)
        of_features = ids.isin(feature_ids).mean() > 0.5 or numbered or find_column(self.cells, "mz")
        column = "feature_id" if of_features or table["compound_id"].ne("").any() else "compound_id"
        return table.assign(**{column: table[column].mask(table[column] == "", ids)})


def read_standards(path: Path) -> Standards:
    """Annotations, a table of identities or a list of standards. Rows that name no compound are left out."""
    time_headers = {f"{name} {unit}".strip(): size for name in _TIMES for unit, size in _UNITS.items()}
    cells = read_user_table(path, [*time_headers, *(name for names in HEADERS.values() for name in names)])
    table = text_columns(cells, HEADERS)
    for column in table.columns.difference(["id", "feature_id", "polarity"]):
        table[column] = table[column].mask(is_missing(table[column]), "")
    unnamed = table[["id", *NAMING]].eq("").all(axis=1) | (table["compound_id"] == UNKNOWN)
    if unnamed.all():
        raise InputError(
            f"{path.name} names no compound; give rows with a compound_id, name, kegg, inchikey or smiles."
        )
    table, cells = _with_keys(table[~unnamed]), cells[~unnamed]
    time = find_column(cells, *time_headers)
    table["rt"], table["rt_width"] = _times(cells, time, path)
    intensity = find_column(cells, "intensity")
    table["intensity"] = numbers(cells, intensity, path) if intensity else np.nan
    units = (size for name, size in time_headers.items() if time and find_column(cells[[time]], name))
    unit = None if time == "rt_min" and "rt_max" in cells else next(units, None)
    return Standards(path, table, cells, 1 if {"feature_id", "ppm_error"} <= set(cells) else unit)


def _with_keys(table: pd.DataFrame) -> pd.DataFrame:
    inchi = clean_inchis(table["inchi"])
    inchi = inchi.mask(inchi == "", inchis_of(table["smiles"][(inchi == "") & (table["smiles"] != "")]))
    inchi = inchi.fillna("")
    given = table["inchikey"]
    keys = given.where(given.str.contains("|", regex=False), clean_inchikeys(given))
    keys = keys.mask(keys == "", inchikeys_of(inchi[(keys == "") & (inchi != "")])).fillna("")
    return table.assign(inchi=inchi, inchikey=keys, kegg=table["kegg"].str.removeprefix("cpd:"))


def _times(cells: pd.DataFrame, header: str | None, path: Path) -> tuple[Floats, Floats]:
    """The middle and width of each time or range, in the file's unit."""
    first, last = find_column(cells, "rt_min", "rt start"), find_column(cells, "rt_max", "rt end")
    # Beside `rt_max`, `rt_min` is the start of a range and not a time in minutes.
    if first and last and header in (None, first):
        header, starts, ends = first, numbers(cells, first, path), numbers(cells, last, path)
    elif header:
        starts, ends = range_ends(cells, header, path)
    else:
        return np.full(len(cells), np.nan), np.zeros(len(cells))
    ends = np.where(np.isnan(ends), starts, ends)
    if (wrong := (starts < 0) | (ends < starts)).any():
        raise cell_error(cells, header, path, wrong, "is not a time, or a range such as 120;160")
    return (starts + ends) / 2, np.nan_to_num(ends - starts)
