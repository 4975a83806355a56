"""Feature tables of one study, usually its two polarities, as one."""

from collections.abc import Sequence

import pandas as pd

from mzbayes.features.sample_names import key_without_polarity, loose_key, match_names
from mzbayes.features.table import FIXED_COLUMNS, sample_columns
from mzbayes.files.grid import distinct
from mzbayes.runlog import RunLog
from mzbayes.texts import counted, some_of


def combine_features(tables: Sequence[pd.DataFrame], log: RunLog | None = None) -> pd.DataFrame:
    """The tables' rows in order. Groups stay apart, and samples whose names agree share a column.

    An identifier that several tables use gets its polarity as a suffix; `original_id` keeps it as it was.
    """
    log = log or RunLog()
    samples = sample_columns(tables[0])
    parts = [tables[0]]
    for table in tables[1:]:
        own = sample_columns(table)
        partners = match_names(own, samples, (str, loose_key, key_without_polarity))
        alone = [name for name in own if name not in partners]
        if own and samples:
            log.note(f"The tables have {counted(len(partners), 'sample')} in common.")
            if alone:
                log.warn(
                    f"The first table has nothing like {some_of(alone)}; give a sample the same name in both "
                    "tables, apart from pos and neg, to correlate features across them."
                )
        samples += alone
        parts.append(table.rename(columns=partners).assign(group=table["group"] + parts[-1]["group"].max()))
    combined = pd.concat(parts, ignore_index=True)
    shared = combined["id"].duplicated(keep=False)
    if shared.any():
        suffixed = combined["id"].mask(shared, combined["id"] + "_" + combined["polarity"].str[:3])
        log.warn(
            f"The tables share {counted(combined['id'][shared].nunique(), 'identifier')}, now suffixed as "
            f"in {suffixed[shared].iloc[0]}; the column original_id has them as they were."
        )
        combined["id"] = distinct(suffixed.tolist())
    return combined[[*(name for name in FIXED_COLUMNS if name in combined), *samples]]
