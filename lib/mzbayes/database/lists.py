"""Cells that hold lists joined by semicolons, handled a whole column at a time."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mzbayes.arrays import offsets, pairs_equal


def split_lists(cells: "pd.Series[str]", separators: str = ";") -> "pd.Series[str]":
    """One row per item, indexed as its cell. `separators` is a regular expression."""
    split = pc.split_pattern if len(separators) == 1 else pc.split_pattern_regex
    lists = split(pa.chunked_array(pa.array(cells, pa.large_string())).combine_chunks(), separators)
    items = pd.Series(
        pc.utf8_trim_whitespace(lists.flatten()),
        index=cells.index[pc.list_parent_indices(lists).to_numpy()],
        dtype=str,
    )
    return items[items != ""]


def join_lists(items: "pd.Series[str]", index: pd.Index) -> "pd.Series[str]":
    """For each label of `index`, its distinct items in their order: the reverse of `split_lists`."""
    owners = index.get_indexer(items.index)
    codes, distinct = pd.factorize(items)
    kept = np.flatnonzero((owners >= 0) & ~pd.Index(owners * len(distinct) + codes).duplicated())
    kept = kept[np.argsort(owners[kept], kind="stable")]
    values = pa.chunked_array(pa.array(items.iloc[kept], pa.large_string())).combine_chunks()
    lists = pa.LargeListArray.from_arrays(offsets(owners[kept], len(index)), values)
    return pd.Series(pc.binary_join(lists, pa.scalar(";", pa.large_string())), index=index, dtype=str)


def unite_lists(*columns: "pd.Series[str]") -> "pd.Series[str]":
    """Row by row, the distinct items of columns that have the same index."""
    return join_lists(pd.concat([split_lists(column) for column in columns]), columns[0].index)


def sharing(
    ours: "pd.Series[str]", theirs: "pd.Series[str]", left: str = "row", right: str = "entry"
) -> pd.DataFrame:
    """The index labels of every two equal items, in columns of these names. The order is that of `ours`."""
    if ours.empty:
        theirs = theirs.iloc[:0]
    codes = pd.factorize(pd.concat([ours, theirs]))[0]
    first, second = pairs_equal(codes[: len(ours)], codes[len(ours) :])
    return pd.DataFrame({left: ours.index[first], right: theirs.index[second]})
