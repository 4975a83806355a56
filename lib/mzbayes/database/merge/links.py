"""The reactions and pathways of several sources as one set."""

from collections.abc import Sequence

import pandas as pd

from mzbayes.database.importers.kegg import REFERENCE_MAP
from mzbayes.database.lists import join_lists, split_lists
from mzbayes.database.model import conform
from mzbayes.database.organisms import MEMBER, one_row_per_member
from mzbayes.database.pairs import CURRENCY_CARRIERS, ORGANIC

MOST_NESTING = 10

_CARBON_DIOXIDE = ("CO2", "CH2O3")


def merged_reactions(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One id is one reaction. Where a source gives a compound's side, one that does not adds nothing."""
    reactions = pd.concat([conform("reactions"), *tables], ignore_index=True)
    participant = ["reaction_id", "compound_id"]
    # Sources may write a reaction in opposite directions, so only one gives its sides.
    origin = pd.Series(range(len(tables))).repeat([len(table) for table in tables]).reset_index(drop=True)
    first_sided = origin[reactions["side"] != 0].groupby(reactions["reaction_id"]).min()
    reactions.loc[origin != reactions["reaction_id"].map(first_sided), "side"] = 0
    reactions["name"] = _first_named(reactions, "reaction_id")
    by_side = reactions.loc[reactions["side"].abs().sort_values(ascending=False, kind="stable").index]
    return by_side.drop_duplicates(participant).sort_index(ignore_index=True)


def without_repeats(
    reactions: pd.DataFrame, tables: Sequence[pd.DataFrame], compounds: pd.DataFrame
) -> pd.DataFrame:
    """A reaction that an earlier source has under another id would count twice in its compounds' priors."""
    if sum(not table.empty for table in tables) < 2:
        return reactions
    origin = pd.concat(
        [pd.Series(number, table["reaction_id"].unique()) for number, table in enumerate(tables)]
    )
    origin = origin[~origin.index.duplicated()]
    # Sources differ in whether they list water, protons and phosphate.
    organic = reactions[reactions["compound_id"].isin(compounds["id"][_is_organic(compounds)])]
    members = organic.sort_values("compound_id").set_index("reaction_id")["compound_id"]
    equations = join_lists(members, origin.index)
    repeated = (origin > origin.groupby(equations).transform("min")) & equations.str.contains(";")
    return reactions[~reactions["reaction_id"].isin(origin.index[repeated])].reset_index(drop=True)


def merged_memberships(
    stated: pd.DataFrame, steps: pd.DataFrame, reactions: pd.DataFrame, compounds: pd.DataFrame
) -> pd.DataFrame:
    """The stated members, and those of each pathway's sub-pathways and reactions, currency left out."""
    main = reactions[~reactions["compound_id"].isin(_currency(reactions, compounds))]
    through_reactions = steps.merge(main, left_on="step_id", right_on="reaction_id")[MEMBER]
    members = pd.concat([stated, conform("memberships", through_reactions)])
    added = members
    for _ in range(MOST_NESTING):
        inherited = steps.merge(added.rename(columns={"pathway_id": "step_id"})).drop(columns="step_id")
        added = inherited.drop_duplicates()
        if added.empty:
            break
        members = pd.concat([members, added])
    return one_row_per_member(conform("memberships", members))


def with_organism_maps(pathways: pd.DataFrame, members: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """KEGG's map00020 gives way to hsa00020, and lends it members if it has none."""
    ids = pathways["pathway_id"]
    own = ids[ids.str.fullmatch(r"[a-z]{3,4}\d{5}") & (pathways["organisms"] != "")]
    maps = pd.DataFrame({"own": own, "pathway_id": REFERENCE_MAP + own.str[-5:]})
    maps = maps[maps["own"] != maps["pathway_id"]]
    lent = maps[~maps["own"].isin(members["pathway_id"].unique())].merge(members)
    lent = lent.drop(columns="pathway_id").rename(columns={"own": "pathway_id"})
    members = pd.concat([members[~members["pathway_id"].isin(maps["pathway_id"])], lent])
    return pathways[~ids.isin(maps["pathway_id"])], conform("memberships", members)


def merged_pathways(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    pathways = pd.concat(tables, ignore_index=True)
    pathways["name"] = pathways["name"].mask(pathways["name"] == pathways["pathway_id"], "")
    pathways["name"] = _first_named(pathways, "pathway_id")
    pathways["name"] = pathways["name"].mask(pathways["name"] == "", pathways["pathway_id"])
    # A compound table that only lists a pathway's id does not say that all organisms have it.
    codes = pd.factorize(pathways["pathway_id"])[0]
    merged = pathways.drop_duplicates("pathway_id", ignore_index=True)
    return merged.assign(
        organisms=join_lists(split_lists(pathways["organisms"].set_axis(codes)), merged.index)
    )


def _first_named(table: pd.DataFrame, key: str) -> "pd.Series[str]":
    names = table[table["name"] != ""].drop_duplicates(key).set_index(key)["name"]
    return names.reindex(pd.Index(table[key]), fill_value="").set_axis(table.index)


def _is_organic(compounds: pd.DataFrame) -> "pd.Series[bool]":
    formulas = compounds["formula"]
    return (formulas.str.contains(ORGANIC) & ~formulas.isin(_CARBON_DIOXIDE)) | (formulas == "")


def _currency(reactions: pd.DataFrame, compounds: pd.DataFrame) -> "pd.Series[str]":
    """Known by formula, so that any database will do. ATP is told from dGTP by being in more reactions."""
    carriers = compounds[compounds["formula"].isin(CURRENCY_CARRIERS)]
    uses = carriers["id"].map(reactions["compound_id"].value_counts()).fillna(0)
    busiest = uses == uses.groupby(carriers["formula"]).transform("max")
    return compounds["id"][compounds.index.isin(carriers.index[busiest]) | ~_is_organic(compounds)]
