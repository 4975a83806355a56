"""Processor time and peak memory of opening databases, the large one made of renamed built-in compounds."""

import resource
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import click
import pandas as pd

from mzbayes.database import Database, builtin_database, load_database, write_database
from mzbayes.database.knowledge import with_builtin_knowledge
from mzbayes.database.pairs import reaction_pairs

Result = TypeVar("Result")


def timed(step: str, work: Callable[[], Result]) -> Result:
    start = time.process_time()
    result = work()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    click.echo(f"{step}\t{time.process_time() - start:.2f} s\t{peak:.2f} GB")
    return result


def enlarged(database: Database, size: int) -> Database:
    rows = database.compounds.sample(size, replace=True, random_state=1, ignore_index=True)
    return Database(rows.assign(id="c" + pd.Series(rows.index).astype(str), builtin_id=""))


@click.command()
@click.option("--table", type=click.Path(exists=True, path_type=Path), help="A plain table to load and link.")
@click.option("--compounds", default=500_000, help="The size of the large reference file.")
def main(table: Path | None, compounds: int) -> None:
    builtin = timed("open the built-in database", builtin_database)
    timed("its reaction pairs", lambda: reaction_pairs(builtin))
    if table:
        own = timed(f"open {table.name}", lambda: load_database(table))
        timed("link it to the built-in database", lambda: with_builtin_knowledge(own))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.sqlite"
        timed(
            f"make and write {compounds:,} compounds",
            lambda: write_database(enlarged(builtin, compounds), path),
        )
        opened = timed("open them", lambda: load_database(path))
    timed("link them to the built-in database", lambda: with_builtin_knowledge(opened))


if __name__ == "__main__":
    main()
