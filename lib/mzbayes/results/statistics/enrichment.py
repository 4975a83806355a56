"""Which pathways hold more than their share of the compounds that differ between groups."""

import numpy as np
import pandas as pd
from scipy import special

from mzbayes.arrays import Floats, Ints, expand_ranges
from mzbayes.database.lists import split_lists
from mzbayes.results.statistics.significance import q_values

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
    p_values = _at_least(changed, tested, int(everything.sum()), len(everything))
    p_values[tested < MIN_TESTED] = np.nan
    return pathways.assign(
        tested=tested, changed=changed, change_p_value=p_values, change_q_value=q_values(p_values)
    )


def _at_least(hits: Ints, draws: Ints, marked: int, total: int) -> Floats:
    """The hypergeometric tail. scipy.stats has it, but takes longer to import than the report to write."""

    def log_choices(count: Ints | int, chosen: Ints) -> Floats:
        logs: Floats = -np.log1p(count) - special.betaln(count - chosen + 1, chosen + 1)
        return logs

    row, found = expand_ranges(hits, np.minimum(draws, marked) + 1)
    ways = log_choices(marked, found) + log_choices(total - marked, draws[row] - found)
    return np.minimum(np.bincount(row, np.exp(ways - log_choices(total, draws[row])), len(hits)), 1.0)
