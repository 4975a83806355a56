"""Which pathways hold more than their share of the compounds that differ between groups."""

import numpy as np
import pandas as pd

from mzbayes.database.lists import split_lists
from mzbayes.statistics.significance import benjamini_hochberg, hypergeometric_tail

MIN_TESTED = 3


def pathway_changes(pathways: pd.DataFrame, annotated: pd.DataFrame) -> pd.DataFrame:
    """A row per pathway and compound. A compound counts once, by its most probable feature."""
    tested = annotated[annotated["p_value"].notna()]
    derived = (tested.get("parent_id", "") != "") | (tested["isotope"] != "")
    tested = tested.assign(derived=derived).sort_values(["derived", "probability"], ascending=[True, False])
    compounds = split_lists(pathways.set_index("pathway_id")["compounds"]).rename("compound_id").reset_index()
    columns = ["compound_id", "name", "log2_fold_change", "changed"]
    return compounds.merge(tested.drop_duplicates("compound_id")[columns], on="compound_id")


def changed_pathways(pathways: pd.DataFrame, changes: pd.DataFrame) -> pd.DataFrame:
    """The pathways with `tested` and `changed` compounds, and Fisher's one-sided test of their share."""
    counts = changes.groupby("pathway_id")["changed"].agg(["size", "sum"])
    tested, changed = counts.reindex(pd.Index(pathways["pathway_id"]), fill_value=0).to_numpy(np.int64).T
    everything = changes.drop_duplicates("compound_id")["changed"]
    p_values = hypergeometric_tail(changed, tested, int(everything.sum()), len(everything))
    p_values[tested < MIN_TESTED] = np.nan
    return pathways.assign(
        tested=tested, changed=changed, change_p_value=p_values, change_q_value=benjamini_hochberg(p_values)
    )
