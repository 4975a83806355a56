"""Options of the `features` stage."""

from dataclasses import dataclass

from mzbayes.settings import Settings, option
from mzbayes.settings.common import POLARITY

_SELECTION = "Names, numbers, ranges such as 5:20 or patterns such as QC*, separated by commas."


@dataclass(frozen=True, kw_only=True)
class FeatureSettings(Settings):
    polarity: str | None = POLARITY.field()
    rt_unit: str | None = option(
        str,
        None,
        "Unit of retention times",
        "The unit of the table's times. Default: what the file states, or else what their range suggests.",
        choices=("seconds", "minutes"),
        advanced=False,
    )
    masses: str | None = option(
        str,
        None,
        "Kind of masses",
        "Whether the table holds the m/z of ions or neutral masses. Default: what its header says.",
        choices=("mz", "neutral"),
    )
    intensity_scale: str | None = option(
        str,
        None,
        "Scale of intensities",
        "How intensities were transformed; logarithms are converted back. Default: judged from their range.",
        choices=("linear", "log2", "ln", "log10"),
    )
    id_column: str | None = option(
        str, None, "Column of identifiers", "Name or number of the column of feature identifiers."
    )
    mz_column: str | None = option(
        str, None, "Column of m/z values", "Name or number of the column of m/z values or neutral masses."
    )
    rt_column: str | None = option(
        str, None, "Column of retention times", "Name or number of the column of retention times."
    )
    group_column: str | None = option(
        str,
        None,
        "Column of co-elution labels",
        "Name or number of a column that labels co-eluting features.",
    )
    sample_columns: str | None = option(
        str, None, "Columns of intensities", f"The columns that hold samples' intensities. {_SELECTION}"
    )
    ignore_columns: str | None = option(str, None, "Columns to ignore", f"Columns to leave out. {_SELECTION}")
    group_window: float = option(
        float,
        3.0,
        "Co-elution group: time window (seconds)",
        "Features join a group when they lie within this many seconds of its most intense feature.",
        minimum=0,
        maximum=600,
    )
    group_correlation: float = option(
        float,
        0.8,
        "Co-elution group: least correlation",
        "From five samples up, features must also correlate this well with the group's most intense one.",
        minimum=-1,
        maximum=1,
    )
