"""Known identities, as one label per feature."""

from pathlib import Path

import pandas as pd

from mzbayes.chemistry.formula import parse_formula
from mzbayes.chemistry.ions import parse_ion_form
from mzbayes.database.identified import ALTERNATIVES, identified_compounds
from mzbayes.database.lists import join_lists, split_lists
from mzbayes.database.model import Database
from mzbayes.errors import InputError
from mzbayes.files.user_tables import find_column, read_user_table
from mzbayes.runlog import RunLog
from mzbayes.tables.identities import HEADERS, read_identities

NAMING = ["compound_id", "kegg", "inchikey", "name"]
_NO = ("no", "false", "0")


def read_labels(path: Path) -> pd.DataFrame:
    """`read_identities`, and `absent`: whether a column `in_database` says that no candidate is right."""
    identities = read_identities(path)
    table = read_user_table(path, [name for names in HEADERS.values() for name in names])
    stated = find_column(table, "in_database")
    absent = table.index[table[stated].str.casefold().isin(_NO)] if stated else table.index[:0]
    # Noise has no identity, yet a call on it is wrong.
    labels = identities.reindex(identities.index.union(absent), fill_value="")
    labels["feature_id"] = table[find_column(table, *HEADERS["feature_id"])]
    return labels.assign(absent=labels.index.isin(absent))


def prepare_labels(
    identities: pd.DataFrame, features: "pd.Series[str]", database: Database | None, log: RunLog
) -> pd.DataFrame:
    """One row per ranked feature that has an identity. Several rows for a feature become alternatives."""
    found = identities["feature_id"].isin(features)
    if not found.any():
        raise InputError(
            f"No feature of the identities is in the rankings: their ids are like "
            f"'{identities['feature_id'].iloc[0]}' and '{features.iloc[0]}'. Give both for the same table."
        )
    if not found.all():
        log.warn(
            f"{(~found).sum():,} of {len(found):,} identities are for features that are not ranked, such as "
            f"'{identities['feature_id'][~found].iloc[0]}', and were not scored."
        )
    rows = identities[found].reset_index(drop=True)
    rows = rows.assign(
        absent=rows.get("absent", False),
        named=rows[NAMING].ne("").any(axis=1),
        ion_formula=_ion_formulas(rows),
        database_ids="",
        structures="",
    )
    if database is not None:
        rows = _looked_up(rows, database.compounds)
    by_feature = rows.set_index("feature_id")
    labels = by_feature.groupby(level=0, sort=False).agg({"absent": "all", "named": "any"})
    for column in (*NAMING, "formula", "ion_formula", "database_ids", "structures"):
        labels[column] = _alternatives(split_lists(by_feature[column], ALTERNATIVES), labels.index)
    return labels.reset_index()


def _alternatives(items: "pd.Series[str]", index: pd.Index) -> "pd.Series[str]":
    # Lipid names hold semicolons, which must outlast the joining.
    return (
        join_lists(items.str.replace(";", "\0"), index).str.replace(";", ALTERNATIVES).str.replace("\0", ";")
    )


def _looked_up(rows: pd.DataFrame, compounds: pd.DataFrame) -> pd.DataFrame:
    pairs = identified_compounds(rows, compounds)
    entries = compounds.iloc[pairs["compound"]].set_axis(pd.Index(pairs["identity"]))
    return rows.assign(
        absent=rows["absent"] | (rows["named"] & ~rows.index.isin(pairs["identity"])),
        database_ids=_alternatives(entries["id"], rows.index),
        structures=_alternatives(entries["structure"], rows.index),
        formula=rows["formula"].mask(rows["formula"] == "", _alternatives(entries["formula"], rows.index)),
    )


def _ion_formulas(rows: pd.DataFrame) -> "pd.Series[str]":
    """As given, or else from the formula and the ion form."""

    def spelled(given: str, formula: str, adduct: str) -> str:
        if given:
            try:
                return ALTERNATIVES.join(
                    str(parse_formula(part.strip())) for part in given.split(ALTERNATIVES)
                )
            except InputError as error:
                raise InputError(
                    f"In the identities' column ion_formula, {error}; correct or empty it."
                ) from None
        return (
            str(parse_ion_form(adduct).ion_formula(parse_formula(formula)) or "")
            if formula and adduct
            else ""
        )

    cells = list(zip(rows["ion_formula"], rows["formula"], rows["adduct"], strict=True))
    spellings = {cell: spelled(*cell) for cell in dict.fromkeys(cells)}
    return pd.Series([spellings[cell] for cell in cells], rows.index, dtype=str)
