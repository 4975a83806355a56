"""Find the compounds that a source's reactions, pathways and observations name."""

from collections.abc import Iterator
from functools import cached_property

import pandas as pd

from mzbayes.database.importers.source import Source
from mzbayes.database.lists import split_lists

_NUMBER_PREFIXES = {"id": "", "chebi": "CHEBI:", "pubchem": "pubchem:"}


class Directory:
    """Every way to name a merged compound. Each table has the columns `key` and `merged_id`."""

    def __init__(self, entries: pd.DataFrame, merged_ids: "pd.Series[str]", numeric_ids: str) -> None:
        self._entries, self._merged_ids = entries, merged_ids
        self._number_prefix = _NUMBER_PREFIXES[numeric_ids]

    def look_up(self, written: "pd.Series[str]", source: Source, rows: pd.Index) -> pd.DataFrame:
        """`compound_id` and `merged_id` for distinct references. The source's own `rows` come first."""
        asked = pd.DataFrame({"compound_id": written, "key": written})
        found = [asked.merge(self._table(self._entries["id"][rows]))]
        if source.companion:
            asked = asked[~written.isin(found[0]["compound_id"]) & ~written.isin(source.skipped)]
            if source.informal:
                asked["key"] = self._respelled(asked["key"])
            tables = self._tables()
            while len(asked) and (table := next(tables, None)) is not None:
                found.append(asked.merge(table))
                asked = asked[~asked["compound_id"].isin(found[-1]["compound_id"])]
            if source.informal and len(asked):
                found.append(asked.assign(key=asked["key"].str.lower()).merge(self._names))
        return pd.concat(found)[["compound_id", "merged_id"]]

    def _tables(self) -> Iterator[pd.DataFrame]:
        """The surest first. Each is made only if something is still being looked for."""
        yield self._ids
        yield self._identifiers
        yield self._bare_identifiers

    def _respelled(self, keys: "pd.Series[str]") -> "pd.Series[str]":
        keys = keys.mask(keys.str.isdecimal(), self._number_prefix + keys)
        keys = keys.str.replace(r"(?i)^(?:cpd|kegg|kegg\.compound|hmdb):", "", regex=True)
        keys = keys.str.replace(r"(?i)^chebi[:_]", "CHEBI:", regex=True)
        return keys.str.replace(r"^HMDB(\d{5})$", r"HMDB00\1", regex=True)

    def _table(self, keys: "pd.Series[str]") -> pd.DataFrame:
        return pd.DataFrame(
            {"key": keys.array, "merged_id": self._merged_ids[keys.index].array}
        ).drop_duplicates()

    @cached_property
    def _ids(self) -> pd.DataFrame:
        return self._table(self._entries["id"]).drop_duplicates("key")

    @cached_property
    def _identifiers(self) -> pd.DataFrame:
        columns = ("kegg", "chebi", "hmdb", "xrefs", "inchikey")
        return self._table(pd.concat([split_lists(self._entries[column]) for column in columns]))

    @cached_property
    def _bare_identifiers(self) -> pd.DataFrame:
        """`metacyc:GLT` as `GLT`. A number without its prefix could be anyone's."""
        bare = split_lists(self._entries["xrefs"]).str.replace("^[^:]*:", "", regex=True)
        return self._table(bare[~bare.str.isdecimal()])

    @cached_property
    def _names(self) -> pd.DataFrame:
        """Names, and then synonyms, that only one compound has."""
        names = self._table(self._entries["name"].str.lower())
        synonyms = self._table(split_lists(self._entries["synonyms"]).str.lower())
        both = pd.concat([names, synonyms[~synonyms["key"].isin(names["key"])]])
        return both.drop_duplicates("key", keep=False)
