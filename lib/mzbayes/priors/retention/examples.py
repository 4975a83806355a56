"""The compounds of known time that train and check predictions."""

import numpy as np
import pandas as pd

from mzbayes.database.model import conform
from mzbayes.errors import InputError
from mzbayes.priors.retention.run import Run
from mzbayes.settings.retention import RetentionSettings
from mzbayes.tables.candidates import compound_rows

MOST_STANDARDS = 1500
MOST_ANNOTATIONS = 600

_STANDARD_BELIEF = 0.98
_ANNOTATION_BELIEF = 0.9


def known_examples(
    run: Run,
    measured: pd.DataFrame,
    listed: pd.DataFrame | None,
    rankings: pd.DataFrame | None,
    settings: RetentionSettings,
) -> pd.DataFrame:
    """One row per structure: its columns as a compound, `compound`, `rt`, `belief` and `is_standard`."""
    standards = _with_compounds(run, measured)
    # A standard that the database lacks still teaches, unless the rest of its file was set aside.
    if listed is not None and (len(standards) or (listed["compound"] < 0).all()):
        drawn = listed[(listed["compound"] < 0) & (listed["inchi"] != "")]
        extra = conform("compounds", drawn[["smiles", "inchi"]].assign(structure=drawn["inchikey"].str[:14]))
        standards = pd.concat([standards, extra.assign(compound=-1, rt=drawn["rt"].to_numpy())])
    standards = standards.drop_duplicates("structure").sort_values("rt", kind="stable")
    step = 1 + len(standards) // MOST_STANDARDS
    parts = [standards.iloc[::step].assign(belief=_STANDARD_BELIEF, is_standard=True)]
    if rankings is not None:
        annotated = _with_compounds(run, _confident(run, rankings, settings.training_probability))
        annotated = annotated[~annotated["structure"].isin(standards["structure"])].head(MOST_ANNOTATIONS)
        parts.append(
            annotated.assign(belief=_ANNOTATION_BELIEF * annotated["probability"], is_standard=False)
        )
    return pd.concat(parts, ignore_index=True)


def _with_compounds(run: Run, times: pd.DataFrame) -> pd.DataFrame:
    compounds = run.compounds.iloc[times["compound"]].reset_index(drop=True)
    return pd.concat([compounds, times.reset_index(drop=True)], axis=1)


def _confident(run: Run, rankings: pd.DataFrame, least: float) -> pd.DataFrame:
    """Each structure at the feature where it is most believable, the surest first."""
    ids = pd.Index(rankings["feature_id"])
    strangers = ids[run.feature_times.index.get_indexer(ids) < 0]
    if len(strangers):
        raise InputError(
            f"The rankings have a feature '{strangers[0]}' that the candidates lack; "
            "give the rankings of a first pass over the same table."
        )
    likely = rankings[(rankings["probability"] > 0.01) & (rankings["isotope"] == "") & rankings["rt"].notna()]
    likely = likely.reindex(columns=["feature_id", "compound_id", "rt", "probability", "intensity"])
    likely["compound"] = compound_rows(likely, run.compounds)
    likely = likely[likely["compound"] >= 0].sort_values("probability", ascending=False, kind="stable")
    likely["structure"] = run.structures(likely["compound"])
    summed = likely.groupby(["feature_id", "structure"], sort=False, as_index=False).agg(
        {"compound": "first", "rt": "first", "intensity": "first", "probability": "sum"}
    )
    summed = summed[summed["probability"] >= least - 1e-9]
    # Among equally sure features, the most intense is the compound itself.
    summed = summed.assign(
        probability=np.minimum(summed["probability"], 1), tier=summed["probability"].round(1)
    )
    best = summed.sort_values(["tier", "intensity"], ascending=False, kind="stable")
    return best.drop_duplicates("structure")[["compound", "rt", "probability"]]
