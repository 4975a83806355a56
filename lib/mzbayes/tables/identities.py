"""Tables of known identities: which compound some features are."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from mzbayes.chemistry.formula import parse_formula
from mzbayes.chemistry.ions import parse_ion_form
from mzbayes.errors import InputError
from mzbayes.files.user_tables import find_column, read_user_table
from mzbayes.tables.schemas import UNKNOWN

HEADERS = {
    "feature_id": ("feature_id", "feature", "id", "ids", "row id", "peak id", "variableMetadata"),
    "compound_id": ("compound_id", "database_identifier"),
    "kegg": ("kegg", "kegg_id"),
    "inchikey": ("inchikey",),
    "name": ("name", "compound", "compound name", "metabolite", "metabolite name", "identity"),
    "formula": ("formula", "molecular formula", "chemical formula"),
    "adduct": ("adduct", "ion form", "ion"),
    "isotope": ("isotope",),
    "ion_formula": ("ion_formula",),
}
_IDENTIFYING = ["compound_id", "kegg", "inchikey", "name", "formula"]
_NOTHING = ("na", "n/a", "nan", "none", "null", "-", UNKNOWN)
_MONOISOTOPIC = ("mono", "monoisotopic", "m", "m0", "m+0", "[m]", "0")


def read_identities(path: Path) -> pd.DataFrame:
    """Every column of `HEADERS` as text, empty where not given, indexed by the file's row numbers.

    `a|b` lists alternatives. Formulas and ion forms are respelled as in rankings. Rows that identify
    nothing are left out.
    """
    table = read_user_table(path, [name for names in HEADERS.values() for name in names])
    headers = {column: find_column(table, *names) for column, names in HEADERS.items()}
    if headers["feature_id"] is None or not any(headers[column] for column in _IDENTIFYING):
        raise InputError(
            f"{path.name} is not a table of identities; it needs a column 'id' with the feature's id, "
            f"and at least one of {', '.join(_IDENTIFYING)}."
        )
    identities = pd.DataFrame(
        {column: table[header] if header else "" for column, header in headers.items()}, dtype=str
    )
    for column in identities.columns[1:]:
        blank = _NOTHING + (_MONOISOTOPIC if column == "isotope" else ())
        identities[column] = identities[column].mask(identities[column].str.lower().isin(blank), "")
    identities["kegg"] = identities["kegg"].str.replace("cpd:", "").str.replace(";", "|")
    identities = identities[identities[_IDENTIFYING].ne("").any(axis=1)]
    if identities.empty:
        raise InputError(f"{path.name} holds no identity; fill in one of {', '.join(_IDENTIFYING)}.")
    return identities.assign(
        formula=_respelled(identities["formula"], parse_formula, path),
        adduct=_respelled(identities["adduct"], parse_ion_form, path),
    )


def _respelled(cells: "pd.Series[str]", parse: Callable[[str], object], path: Path) -> "pd.Series[str]":
    spellings = {"": ""}
    for row, text in cells[cells != ""].drop_duplicates().items():
        try:
            alternatives = {str(parse(part.strip())) for part in text.split("|")}
        except InputError as error:
            raise InputError(f"{path.name}, row {row}: {error}; correct it or leave it empty.") from None
        spellings[text] = alternatives.pop() if len(alternatives) == 1 else ""
    return cells.map(spellings).astype(str)
