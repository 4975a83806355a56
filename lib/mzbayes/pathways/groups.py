"""Which features each group of samples has."""

import numpy as np
import pandas as pd

from mzbayes.errors import InputError
from mzbayes.runlog import RunLog

BLANK_FACTOR = 3.0


def features_by_group(
    features: pd.DataFrame, sheet: pd.DataFrame, detection_limit: float, log: RunLog
) -> dict[str, "pd.Series[str]"]:
    """The ids of the features that half of a group's samples have above the limit, and well above blanks."""
    study = sheet[(sheet["role"] == "sample") & (sheet["group"] != "")]
    if study.empty:
        raise InputError(
            "The sample sheet puts none of the table's samples in a group; give it a `group` column and the "
            "table intensities, or leave --samples out."
        )
    blanks = features[list(sheet["sample"][sheet["role"] == "blank"])].fillna(0).mean(axis=1).fillna(0)
    limits = np.maximum(BLANK_FACTOR * blanks.to_numpy(), detection_limit)[:, None]
    detected = {
        str(group): features["id"][(features[list(names)].to_numpy() > limits).mean(axis=1) >= 0.5]
        for group, names in study.groupby("group", sort=False)["sample"]
    }
    log.estimates["features_by_group"] = {group: len(ids) for group, ids in detected.items()}
    first, *others = detected.values()
    if others and all(ids.equals(first) for ids in others):
        log.warn(
            "Every group has the same features, so their pathway probabilities are the same. If the table is "
            "gap-filled, set --detection-limit."
        )
    return detected
