"""The candidates of rankings, in terms of the pathways' compounds."""

import numpy as np
import pandas as pd

from mzbayes.database.identified import identified_compounds
from mzbayes.runlog import RunLog
from mzbayes.tables.schemas import UNKNOWN


def named_structures(
    rankings: pd.DataFrame, compounds: pd.DataFrame, on_pathways: pd.DataFrame, log: RunLog
) -> pd.DataFrame:
    """`feature_id`, `structure` and `probability`, with stereoisomers summed.

    Rankings that were made with another database are linked to this one by their cross-references.
    """
    rows = rankings[(rankings["compound_id"] != UNKNOWN) & (rankings["probability"] > 0)]
    # What was learned of the pathways' compounds from the built-in database comes first.
    known = pd.concat([on_pathways, compounds]).drop_duplicates("id", ignore_index=True)
    entries = rows.drop_duplicates("compound_id").reset_index(drop=True)
    places = pd.Index(known["id"]).get_indexer(pd.Index(entries["compound_id"]))
    # Two databases may use one id for different compounds.
    own = (places >= 0) & (known["formula"].array[places] == entries["formula"].array)
    if not own.all():
        foreign = entries[["compound_id", "kegg", "inchikey", "name"]][~own]
        pairs = identified_compounds(
            foreign.assign(compound_id="", kegg=foreign["kegg"].str.replace(";", "|")), known
        ).drop_duplicates("identity")
        places[~own] = -1
        places[foreign.index[pairs["identity"]]] = pairs["compound"]
        log.note(
            f"{len(foreign):,} ranked compounds are not in this database by id; {len(pairs):,} of them "
            "were found by InChIKey, KEGG id or name."
        )
    structures = known["structure"].iloc[places].set_axis(pd.Index(entries["compound_id"]))[places >= 0]
    named = rows[["feature_id", "probability"]].assign(
        structure=rows["compound_id"].map(structures).astype(str)
    )
    return named.groupby(["feature_id", "structure"], sort=False, as_index=False)[["probability"]].sum()


def ranking_polarities(rankings: pd.DataFrame) -> "pd.Series[str]":
    """Each row's polarity. Where the column is gone, the sign of most ion forms stands for all."""
    if "polarity" in rankings:
        return rankings["polarity"]
    signs = rankings["adduct"].str[-1:]
    lead = int(np.sign((signs == "+").sum() - (signs == "-").sum()))
    return pd.Series(("neutral", "positive", "negative")[lead], rankings.index, dtype=str)
