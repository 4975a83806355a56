"""The metabolites as MetaboAnalyst and Workflow4Metabolomics read them."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
import pyarrow as pa

from mzbayes.files.grid import distinct
from mzbayes.files.outputs import Outputs
from mzbayes.files.stage_tables import write_stage_table
from mzbayes.results.exports.w4m import safe_for_r
from mzbayes.results.takeaway.metabolites import CONFIDENCE, PROSE, Metabolites

SAMPLE_TYPES = {"sample": "sample", "blank": "blank", "qc": "pool"}
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")


def write_metaboanalyst(metabolites: Metabolites, path: Path) -> None:
    """Samples in columns, with their groups in the second row. Blanks and QCs would be taken as groups."""
    study = metabolites.samples.assign(group=metabolites.groups())[metabolites.samples["role"] == "sample"]
    if (study["group"] != "").any():
        study = study[study["group"] != ""]
    groups = study["group"].replace("", "sample")
    labels = dict(zip(groups.unique(), _plain(groups.unique(), "._-"), strict=True))
    names = pd.Index(_plain(_labels(metabolites.table), " ,'./_-"), dtype=str)
    values = metabolites.intensities[study["sample"].tolist()].set_axis(names)
    with path.open("w", encoding="ascii", newline="") as stream:
        stream.write(",".join(["Sample", *_plain(study["sample"], "._-")]) + "\n")
        stream.write(",".join(["Label", *groups.map(labels)]) + "\n")
        values.mask(values < 0).to_csv(stream, header=False, na_rep="NA", lineterminator="\n")


def write_w4m(metabolites: Metabolites, outputs: Outputs, folder: Path) -> None:
    """The three tables, whose rows and columns have the same names, valid in R, in the same order."""
    variables, samples = _r_names(_labels(metabolites.table)), _r_names(metabolites.samples["sample"])
    sheet = metabolites.samples
    if "sampleType" not in sheet:
        sheet = sheet.assign(sampleType=sheet["role"].map(SAMPLE_TYPES))
    tables = {
        "dataMatrix": (variables, metabolites.intensities.set_axis(samples, axis=1)),
        "sampleMetadata": (samples, sheet.drop(columns="role")),
        # A triple bond is a comment sign to R, and another sign would spoil the SMILES.
        "variableMetadata": (variables, metabolites.table.drop(columns=["smiles", PROSE])),
    }
    for kind, (rows, table) in tables.items():
        columns = [pd.Series(rows, table.index, str), *(_cells(column) for _, column in table.items())]
        named = pd.concat(columns, axis=1).set_axis(distinct([kind, *_r_names(table.columns)]), axis=1)
        write_stage_table(named, outputs.path(folder / f"metabolites_{kind}.tsv"))


def _labels(table: pd.DataFrame) -> "pd.Series[str]":
    """These names travel without their probabilities, so each must show its doubt."""
    names = table["name"].mask(~table["confidence"].isin(CONFIDENCE[:2]), table["name"] + " uncertain")
    return names.mask(names.duplicated(), names + " " + table["feature_id"])


def _plain(names: Iterable[str], marks: str) -> list[str]:
    """Distinct names of English letters, digits and these marks, which begin with no mark."""
    others = re.compile(f"[^A-Za-z0-9{re.escape(marks)}]+")
    cleaned = [others.sub("_", _spelled(name)).strip(marks) for name in names]
    return distinct([name or "X" for name in cleaned], reserved=["NA"])


def _r_names(names: Iterable[str]) -> list[str]:
    return distinct([name if name[0].isalpha() else f"X{name}" for name in _plain(names, "._")])


def _spelled(name: str) -> str:
    """Without brackets or accents, and with Greek letters by their names."""
    name = re.sub(r"[()\[\]]", "", name.replace("′", "'"))
    return name if name.isascii() else "".join(map(_letter, unicodedata.normalize("NFKD", name)))


def _letter(letter: str) -> str:
    if greek := _GREEK.match(unicodedata.name(letter, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    return "" if unicodedata.combining(letter) else letter


def _cells(column: pd.Series) -> "pd.Series[str]":
    text = pd.Series(pa.array(column, from_pandas=True).cast(pa.large_string()), column.index, str).fillna("")
    if column.dtype.kind not in "if":
        text = safe_for_r(text)
    return text.mask(text == "", "NA")
