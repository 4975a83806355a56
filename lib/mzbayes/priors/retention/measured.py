"""The measured times of standards, from a file or from what the database has learned."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from mzbayes.arrays import pairs_equal
from mzbayes.database.lookup import find_compounds, labels
from mzbayes.database.model import Database
from mzbayes.database.standards import Standards
from mzbayes.errors import InputError
from mzbayes.priors.retention.axis import INTERVAL_90
from mzbayes.priors.retention.drift import Drift, fit_drift, with_width
from mzbayes.priors.retention.run import Run
from mzbayes.runlog import RunLog
from mzbayes.settings.retention import RetentionSettings
from mzbayes.tables.retention import STANDARD, STEREOISOMER
from mzbayes.texts import some_of

STANDARD_WEIGHT = 0.98
STEREOISOMER_WEIGHT = 0.9

_ONE_PEAK_SECONDS = 10.0
_INTERVAL_95 = 2.776
_COLUMNS = {"compound": "int64", "rt": "float64", "scale": "float64"}


def measured_times(
    run: Run, database: Database, listed: pd.DataFrame | None, settings: RetentionSettings, log: RunLog
) -> pd.DataFrame:
    """`compound`, `rt` and `scale` of each standard's peak, in this table's time. The file comes first."""
    parts = [pd.DataFrame(columns=list(_COLUMNS)).astype(_COLUMNS)]
    own, other = _observed(run, database)
    for source, times in (("file", listed), ("database", own), ("database_other_polarity", other)):
        if times is None:
            continue
        times = _peaks(times[~times["compound"].isin(pd.concat(parts)["compound"])])
        if times.empty:
            continue
        drift = _drift(run, times, settings)
        # The other polarity is often another column, so its times have to prove themselves.
        used = drift.borne_out if source == "database_other_polarity" else not drift.refuted
        log.estimates[f"standards_from_{source}"] = {"peaks": len(times), "used": used, **asdict(drift)}
        _report(source, len(times), drift, used, log)
        if used:
            scales = with_width(drift.scale_seconds, times["rt_width"].to_numpy())
            parts.append(times.assign(rt=drift.apply(times["rt"].to_numpy()), scale=scales)[list(_COLUMNS)])
    return pd.concat(parts, ignore_index=True)


def listed_times(run: Run, listed: Standards, settings: RetentionSettings, log: RunLog) -> pd.DataFrame:
    """The file's rows that have a time, in seconds, once for each `compound` they mean, or with -1."""
    table = listed.identified(run.feature_times.index.to_series())
    unit = listed.seconds_per_unit(settings.standards_rt_unit, np.asarray(run.feature_times, float), log)
    timed = table.columns.intersection(["rt", "rt_width", "sd"])
    table[timed] *= unit
    table["rt"] = table["rt"].fillna(table["feature_id"].map(run.feature_times).astype(float))
    table = table[table["rt"].notna()].reset_index(drop=True)
    if table.empty:
        raise InputError(
            f"{listed.path.name} holds no retention time, and no id of a feature in this table; "
            "add a column 'rt (s)' or 'rt (min)'."
        )
    found = find_compounds(table, run.compounds)
    doubtful = found["row"][found["ambiguous"]].unique()
    absent = table.index.difference(pd.Index(found["row"]))
    for rows, problem in (
        (doubtful, "may be any of several structures"),
        (absent, "are not in the database"),
    ):
        if len(rows):
            log.warn(
                f"{listed.path.name}: {len(rows):,} of {len(table):,} compounds {problem}, so their times "
                f"score no candidate: {some_of(labels(table.loc[rows]))}. Name them by id or InChIKey."
            )
    matched = found[~found["ambiguous"]].set_index("row")["compound"]
    table = table.drop(index=doubtful).join(matched)
    return table.assign(compound=table["compound"].fillna(-1).astype("int64")).reset_index(drop=True)


def measured_rows(run: Run, measured: pd.DataFrame) -> pd.DataFrame:
    """Rows of the retention table for the candidates that are standards, or stereoisomers of one."""
    others = np.setdiff1d(run.wanted, measured["compound"])
    related = pd.DataFrame({"compound": others, "structure": run.structures(others)}).merge(
        measured[["rt", "scale"]].assign(structure=run.structures(measured["compound"]))
    )
    rows = pd.concat(
        [
            measured[measured["compound"].isin(run.wanted)].assign(basis=STANDARD, weight=STANDARD_WEIGHT),
            related.drop_duplicates().assign(basis=STEREOISOMER, weight=STEREOISOMER_WEIGHT),
        ]
    )
    return rows.assign(
        rt_low=(rows["rt"] - INTERVAL_90 * rows["scale"]).clip(lower=0),
        rt_high=rows["rt"] + INTERVAL_90 * rows["scale"],
        error_95=_INTERVAL_95 * rows["scale"] / rows["rt"].clip(lower=1),
    )


def _observed(run: Run, database: Database) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    """What the laboratory has seen in this table's polarities, and in the other."""
    if database.observations.empty:
        return None, None
    rows = pd.Index(run.compounds["id"]).get_indexer(pd.Index(database.observations["compound_id"]))
    seen = database.observations.assign(compound=rows)[rows >= 0]
    low, high = (run.compounds[column].to_numpy()[seen["compound"]] for column in ("rt_min", "rt_max"))
    # A standard that was listed with a range has no time of its own: the compound keeps the range.
    ranged = seen["rt"].isna().groupby(seen["compound"]).transform("all").to_numpy()
    seen = seen.assign(rt=np.where(ranged, (low + high) / 2, seen["rt"]), rt_width=ranged * (high - low))
    seen = seen[seen["rt"].notna()].fillna({"rt_width": 0})
    polarities = list(run.candidates["polarity"].unique())
    own = seen["polarity"].isin(["", *polarities]) | ("neutral" in polarities)
    return seen[own], seen[~own]


def _peaks(times: pd.DataFrame) -> pd.DataFrame:
    """A compound's ions and repeated runs give one time, unless they lie apart."""
    times = times.loc[times["compound"] >= 0, ["compound", "rt", "rt_width"]].sort_values(["compound", "rt"])
    peak = ((times["compound"].diff() != 0) | (times["rt"].diff() > _ONE_PEAK_SECONDS)).cumsum()
    return times.groupby(peak.to_numpy()).agg({"compound": "first", "rt": "median", "rt_width": "max"})


def _drift(run: Run, times: pd.DataFrame, settings: RetentionSettings) -> Drift:
    # Entries of one structure at one time are one standard.
    times = times[~times.assign(compound=run.structures(times["compound"])).duplicated()]
    main = (run.candidates["main_ion"].eq(1) & run.candidates["rt"].notna()).to_numpy()
    standard, row = pairs_equal(times["compound"].to_numpy(), np.where(main, run.compound, -1))
    expected, widths = (times[column].to_numpy()[standard] for column in ("rt", "rt_width"))
    observed = run.candidates["rt"].to_numpy(float)[row]
    return fit_drift(run.axis, standard, expected, widths, observed, settings.standard_tolerance)


def _report(source: str, count: int, drift: Drift, used: bool, log: RunLog) -> None:
    origin = {"file": "the file of standards", "database": "the database"}.get(source, "the other polarity")
    if used:
        moved = ""
        if (drift.shift_seconds, drift.stretch) != (0, 1):
            moved = f", after a drift of {drift.shift_seconds:+g} s and {drift.stretch - 1:+.0%}"
        log.note(f"Retention: {count:,} measured times from {origin}, ±{2 * drift.scale_seconds:g} s{moved}.")
    elif source == "database_other_polarity":
        log.note(f"Retention: {count:,} times from {origin} are not borne out by this table, and not used.")
    else:
        log.warn(
            f"Retention: the {count:,} measured times from {origin} were not used, since the features of "
            "those masses elute elsewhere. Check that the method is the same, --standards-rt-unit and "
            "--standard-tolerance."
        )
