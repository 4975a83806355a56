"""From a list of confirmed compounds to a new database."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mzbayes.database.learn.additions import new_compounds
from mzbayes.database.learn.peaks import WRONG_MASS, find_peaks
from mzbayes.database.learn.stated import stated_ions, stated_polarities
from mzbayes.database.learn.update import with_observations
from mzbayes.database.lookup import find_compounds, labels
from mzbayes.database.model import Database, conform
from mzbayes.database.plain import ION_LISTS
from mzbayes.database.standards import Standards
from mzbayes.errors import InputError
from mzbayes.files.numerals import try_numbers
from mzbayes.runlog import RunLog
from mzbayes.settings.learn import LearnSettings
from mzbayes.texts import some_of

LEARNED, ADDED = "learned", "added to the database"

_AMBIGUOUS = "may be any of several structures; give one id or InChIKey"
_ABSENT = "not in the database; give its formula to add it"
_NO_FEATURE = "its feature is not in the feature table"
_MONOISOTOPIC = ("", "mono", "monoisotopic", "m", "m0", "m+0", "0")
_DOUBTFUL_PROBABILITY = 0.5


@dataclass(frozen=True)
class Learned:
    """`summary` says what became of each row of the list, and what the database now holds for it."""

    database: Database
    summary: pd.DataFrame


def learn(
    database: Database,
    confirmed: Standards,
    settings: LearnSettings,
    features: pd.DataFrame | None = None,
    log: RunLog | None = None,
) -> Learned:
    """A new database with these compounds' times, ion forms and raised priors. `database` is not changed.

    With the `features` of the run, times and ion forms are looked up there.
    """
    log = log or RunLog()
    log.used("learn", settings)
    name = confirmed.path.name
    listed = _in_seconds(confirmed, features, settings, log)
    compounds, meant, outcomes = _resolved(listed, database.compounds, name, log)
    stated = stated_ions(listed, confirmed.path)
    ions = _as_stated(listed, stated, settings.polarity)
    if features is not None:
        ions = _as_found(listed, stated, ions, compounds, meant, features, outcomes, settings)
    seen = ions.merge(meant.assign(compound_id=compounds["id"].iloc[meant["compound"]].array), on="row")
    _warn_of_failures(listed, outcomes, name, log)
    if seen.empty:
        raise InputError(
            f"{name}: nothing could be learned. "
            f"Row {listed.index[0]} ({labels(listed)[0]}): {outcomes.iloc[0]}."
        )
    # A new compound that was then not found in the run has nothing to show for itself.
    kept = (np.arange(len(compounds)) < len(database.compounds)) | compounds["id"].isin(seen["compound_id"])
    extended = replace(database, compounds=compounds[kept])
    updated, new = with_observations(extended, seen, settings.source or name, settings)
    _report(seen, new, int(kept.sum()) - len(database.compounds), log)
    return Learned(updated, _summary(listed, outcomes, seen, updated.compounds))


def _in_seconds(
    confirmed: Standards, features: pd.DataFrame | None, settings: LearnSettings, log: RunLog
) -> pd.DataFrame:
    """The list without its isotopologues, which say nothing that their parents do not."""
    run = pd.DataFrame({"id": [], "rt": []}) if features is None else features
    listed = confirmed.identified(run["id"])
    listed[["rt", "rt_width"]] *= confirmed.seconds_per_unit(
        settings.standards_rt_unit, run["rt"].to_numpy(), log
    )
    if "probability" in confirmed.cells:
        doubtful = try_numbers(confirmed.cells, "probability", confirmed.path)[0] < _DOUBTFUL_PROBABILITY
        if doubtful.any():
            log.warn(
                f"{confirmed.path.name}: {doubtful.sum():,} rows have a probability below one half. "
                "Every row is learned as confirmed, so keep only those that you have checked."
            )
    listed = listed[listed["isotope"].str.lower().isin(_MONOISOTOPIC)]
    if listed.empty:
        raise InputError(f"{confirmed.path.name} holds only isotopologues; keep the monoisotopic rows too.")
    return listed


def _resolved(
    listed: pd.DataFrame, known: pd.DataFrame, name: str, log: RunLog
) -> tuple[pd.DataFrame, pd.DataFrame, "pd.Series[str]"]:
    """The compounds with the new ones, pairs of `row` and `compound`, and each row's outcome so far."""
    found = find_compounds(listed, known)
    found["row"] = listed.index[found["row"]]
    added = new_compounds(listed.drop(index=found["row"].unique()), known, name, log)
    compounds = conform("compounds", pd.concat([known, added.drop_duplicates("id")]))
    positions = pd.Index(compounds["id"]).get_indexer(pd.Index(added["id"]))
    meant = pd.concat([found[~found["ambiguous"]], added[["row"]].assign(compound=positions)])
    outcomes = pd.Series(_ABSENT, index=listed.index)
    outcomes.loc[found["row"].to_numpy()] = np.where(found["ambiguous"], _AMBIGUOUS, LEARNED)
    outcomes.loc[added["row"].to_numpy()] = ADDED
    return compounds, meant[["row", "compound"]], outcomes


def _as_stated(listed: pd.DataFrame, stated: pd.DataFrame, polarity: str | None) -> pd.DataFrame:
    """An observation for each stated ion, or one without an ion. A range is kept apart from exact times."""
    bare = listed[["intensity"]].assign(row=listed.index, polarity=stated_polarities(listed, polarity))
    ions = pd.concat([stated, bare[~bare["row"].isin(stated["row"])].assign(adduct="", main=False)])
    middle, half = listed["rt"][ions["row"]].to_numpy(), listed["rt_width"][ions["row"]].to_numpy() / 2
    reach = np.where(half > 0, half, np.nan)
    return ions.assign(rt=np.where(half > 0, np.nan, middle), rt_min=middle - reach, rt_max=middle + reach)


def _as_found(
    listed: pd.DataFrame,
    stated: pd.DataFrame,
    ions: pd.DataFrame,
    compounds: pd.DataFrame,
    meant: pd.DataFrame,
    features: pd.DataFrame,
    outcomes: "pd.Series[str]",
    settings: LearnSettings,
) -> pd.DataFrame:
    """What the run shows takes the place of what the list states for its polarity. Updates `outcomes`."""
    first = meant.drop_duplicates("row")
    described = compounds[["structure", "formula", "mass", "charge"]].iloc[first["compound"]]
    wanted = described.set_axis(pd.Index(first["row"])).join(listed[["feature_id", "rt", "rt_width"]])
    strangers = wanted["feature_id"].ne("") & ~wanted["feature_id"].isin(features["id"])
    # A list may number its own rows; only where other ids are the table's is a missing one a fault.
    strangers &= wanted["rt"].isna() & bool(wanted["feature_id"].isin(features["id"]).any())
    found, failures = find_peaks(wanted[~strangers], stated, features, settings)
    failures |= dict.fromkeys(wanted.index[strangers], _NO_FEATURE)
    outcomes.update(pd.Series(failures, dtype=str))
    elsewhere = ions[(ions["polarity"] != "") & ~ions["polarity"].isin(features["polarity"].unique())]
    elsewhere = elsewhere[outcomes[elsewhere["row"]].to_numpy() != WRONG_MASS]
    return pd.concat([found.assign(main=False), elsewhere])


def _warn_of_failures(listed: pd.DataFrame, outcomes: "pd.Series[str]", name: str, log: RunLog) -> None:
    for outcome, rows in listed.groupby(outcomes):
        if outcome not in (LEARNED, ADDED):
            log.warn(f"{name}: {len(rows):,} of {len(listed):,} rows ({some_of(labels(rows))}): {outcome}.")


def _report(seen: pd.DataFrame, new: int, added: int, log: RunLog) -> None:
    timed = seen["compound_id"][seen["rt"].notna() | seen["rt_min"].notna()].nunique()
    count = seen["compound_id"].nunique()
    log.estimates["learned"] = {"compounds": count, "with_time": timed, "added": added, "observations": new}
    if new:
        log.note(
            f"Learned {new:,} new observations of {count:,} compounds: {timed:,} have a retention time, "
            f"and {added:,} are new to the database."
        )
    else:
        log.note("The database already holds every one of these observations; none was counted again.")
    if not timed:
        log.warn("No retention time was learned; add a column 'rt (s)' or 'rt (min)', or give --features.")


def _summary(
    listed: pd.DataFrame, outcomes: "pd.Series[str]", seen: pd.DataFrame, compounds: pd.DataFrame
) -> pd.DataFrame:
    rows = pd.DataFrame({"row": listed.index, "listed": labels(listed), "outcome": outcomes.array})
    times = seen.groupby(["row", "compound_id"], as_index=False)[["rt"]].median().round(3)
    held = compounds[["id", "name", "formula", "rt_min", "rt_max", *ION_LISTS, "prior"]]
    table = rows.merge(times, how="left").merge(held.rename(columns={"id": "compound_id"}), how="left")
    return table.fillna(dict.fromkeys(["compound_id", "name", "formula", *ION_LISTS], ""))
