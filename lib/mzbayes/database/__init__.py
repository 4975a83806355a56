"""The reference database: its store, the built-in data, and users' own compounds."""

from mzbayes.database.builtin import builtin_database
from mzbayes.database.load import load_database
from mzbayes.database.model import Database
from mzbayes.database.store import write_database

__all__ = ["Database", "builtin_database", "load_database", "write_database"]
