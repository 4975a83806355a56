"""Cut a database down to one organism."""

from dataclasses import replace

import pandas as pd

from mzbayes.database.importers.source import Source
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.lists import unite_lists
from mzbayes.database.model import Database
from mzbayes.database.organisms import check_organism, has_organism, pathways_of
from mzbayes.errors import InputError
from mzbayes.runlog import RunLog
from mzbayes.texts import counted


def assigned_to(source: Source, organism: str, log: RunLog) -> Source:
    """A model that does not name its organism is taken to be of the one that is asked for."""
    log.note(
        f"{source.name} does not name an organism that is known here, and was taken to be of {organism}."
    )
    database = source.database
    compounds, pathways = (
        table.assign(organisms=organism) for table in (database.compounds, database.pathways)
    )
    return replace(source, database=replace(database, compounds=compounds, pathways=pathways))


def restricted(database: Database, organism: str, log: RunLog) -> Database:
    """Keeps what a source or the built-in data ties to the organism, and what the laboratory has measured."""
    tag = check_organism(database, organism)
    pathways, memberships = pathways_of(database, tag)
    specific = pathways["pathway_id"][pathways["organisms"] != ""]

    compounds = database.compounds
    members = memberships["compound_id"][memberships["pathway_id"].isin(specific)]
    native = has_organism(with_builtin_knowledge(database).compounds["organisms"], tag)
    native |= compounds["id"].isin(members.unique())
    measured = compounds["id"].isin(database.observations["compound_id"].unique())
    kept = native | measured | compounds["rt_min"].notna() | compounds["rt_max"].notna()
    if not native.any():
        raise InputError(
            f"No compound of these files is known to occur in {tag}; add that organism's pathways or model, "
            "or leave out --organism."
        )
    log.note(f"Left out {counted(int((~kept).sum()), 'compound')} that nothing ties to {tag}.")
    tags = pd.Series(tag, index=compounds.index, dtype=str).where(native, "")
    compounds = compounds.assign(organisms=unite_lists(compounds["organisms"], tags))[kept]

    reactions = database.reactions
    foreign = reactions["reaction_id"][~reactions["compound_id"].isin(compounds["id"])]
    memberships = memberships[memberships["compound_id"].isin(compounds["id"])]
    return replace(
        database,
        compounds=compounds.reset_index(drop=True),
        reactions=reactions[~reactions["reaction_id"].isin(foreign.unique())].reset_index(drop=True),
        pathways=pathways[pathways["pathway_id"].isin(memberships["pathway_id"].unique())].reset_index(
            drop=True
        ),
        memberships=memberships.reset_index(drop=True),
    )
