"""Open whatever `--database` names."""

from pathlib import Path

from mzbayes.database.builtin import builtin_database
from mzbayes.database.model import Database
from mzbayes.database.plain import HEADERS, compound_table_database
from mzbayes.database.store import is_reference_file, read_database
from mzbayes.files.user_tables import read_user_table
from mzbayes.runlog import RunLog


def load_database(path: Path | str | None = None, log: RunLog | None = None) -> Database:
    """A reference file or a plain compound table, told apart by content; the built-in one for None."""
    if path is None:
        return builtin_database()
    path = Path(path)
    if is_reference_file(path):
        return read_database(path)
    return compound_table_database(read_user_table(path, HEADERS, log), path, log or RunLog())
