import textwrap

import pytest

from mzbayes.database.build import build_database
from mzbayes.runlog import RunLog
from mzbayes.settings.database import DatabaseSettings


class Built:
    """A database and its report, in forms that are short to assert on."""

    def __init__(self, database, log):
        self.database, self.warnings = database, " ".join(log.warnings)
        self.report = " ".join(log.notes + log.warnings)
        self.compounds = database.compounds.set_index("id")
        self.formulas = self.compounds["formula"].to_dict()
        self.pathways = database.pathways.set_index("pathway_id")
        self.members = {
            key: set(rows) for key, rows in database.memberships.groupby("pathway_id")["compound_id"]
        }
        self.reactions = {
            key: dict(zip(rows["compound_id"], rows["side"], strict=True))
            for key, rows in database.reactions.groupby("reaction_id")
        }


@pytest.fixture
def write(tmp_path):
    """Files are named as Galaxy names them, so that only their content tells. `~` stands for a tab."""

    def written(text):
        path = tmp_path / f"dataset_{len(list(tmp_path.iterdir())) + 1}.dat"
        path.write_text(textwrap.dedent(text).removeprefix("\n").replace("~", "\t"), encoding="utf-8")
        return path

    return written


@pytest.fixture
def build(write):
    """Build from paths and from the texts of files."""

    def built(*files, **settings):
        log = RunLog()
        paths = [write(file) if isinstance(file, str) else file for file in files]
        return Built(build_database(paths, DatabaseSettings(**settings), log), log)

    return built


@pytest.fixture
def acids(write):
    return write(
        """
        id,name,formula,kegg,chebi
        pyr,Pyruvic acid,C3H4O3,C00022,32816
        lac,Lactic acid,C3H6O3,C00186,422
        ala,Alanine,C3H7NO2,C00041,16977
        nad,NAD,C21H27N7O14P2,C00003,
        water,Water,H2O,C00001,15377
    """.rstrip(" ")
    )
