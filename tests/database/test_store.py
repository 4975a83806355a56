import sqlite3
import sys
from contextlib import closing

import pandas as pd
import pytest

from mzbayes.database import builtin_database, load_database, store, write_database
from mzbayes.database.model import COLUMNS, Database
from mzbayes.errors import InputError

# What the first release wrote. Never edit it: every later release must open this file.
FORMAT_1 = """
PRAGMA application_id = 1836737145;
PRAGMA user_version = 1;
CREATE TABLE compounds ("id" TEXT, "name" TEXT, "formula" TEXT, "charge" INTEGER, "mass" REAL,
    "inchikey" TEXT, "structure" TEXT, "inchi" TEXT, "smiles" TEXT, "kegg" TEXT, "chebi" TEXT, "hmdb" TEXT,
    "xrefs" TEXT, "synonyms" TEXT, "organisms" TEXT, "mentions" INTEGER, "prevalence" INTEGER, "prior" REAL,
    "rt_min" REAL, "rt_max" REAL, "adducts_positive" TEXT, "adducts_negative" TEXT, "main_positive" TEXT,
    "main_negative" TEXT, "builtin_id" TEXT);
INSERT INTO compounds VALUES ('001', 'Choline', 'C5H14NO', 1, 104.10754, '', '001', '', '', 'C00114', '', '',
    '', '', 'human', 2, 3, 0.5, 50.0, 70.0, '[M]+', '', '[M]+', '', '');
INSERT INTO compounds VALUES ('NA', 'Betaine', 'C5H11NO2', 0, 117.07898, '', 'NA', '', '', '', '', '',
    '', '', '', 0, 0, 1.0, NULL, NULL, '', '', '', '', '');
CREATE TABLE reactions ("reaction_id" TEXT, "name" TEXT, "compound_id" TEXT, "side" INTEGER);
INSERT INTO reactions VALUES ('r', 'oxidase', '001', -1), ('r', 'oxidase', 'NA', 1);
CREATE TABLE pathways ("pathway_id" TEXT, "name" TEXT, "organisms" TEXT);
INSERT INTO pathways VALUES ('p', 'Choline oxidation', 'human');
CREATE TABLE memberships ("pathway_id" TEXT, "compound_id" TEXT, "organisms" TEXT);
INSERT INTO memberships VALUES ('p', 'NA', '');
CREATE TABLE observations ("compound_id" TEXT, "polarity" TEXT, "adduct" TEXT, "rt" REAL, "intensity" REAL,
    "source" TEXT, "run" TEXT);
INSERT INTO observations VALUES ('NA', 'positive', '[M+H]+', 61.5, NULL, 'standard', 'abc');
CREATE TABLE sources ("name" TEXT, "version" TEXT, "licence" TEXT, "sha256" TEXT);
INSERT INTO sources VALUES ('lab.tsv', '', '', '');
"""


def reference(folder, edits=""):
    # These signs mean something in a URI. Windows allows no question mark in a name.
    path = folder / ("a reference#%41.dat" if sys.platform == "win32" else "a reference?#%41.dat")
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(FORMAT_1 + edits)
    return path


def test_a_file_of_the_first_format_opens(tmp_path):
    database = load_database(reference(tmp_path))
    choline, betaine = database.compounds.to_dict("records")
    assert (choline["id"], choline["charge"], choline["prior"], choline["rt_max"]) == ("001", 1, 0.5, 70.0)
    assert betaine["id"] == "NA"
    assert pd.isna(betaine["rt_min"])
    assert database.reactions["side"].tolist() == [-1, 1]
    assert database.pathways["name"].tolist() == ["Choline oxidation"]
    assert database.memberships["compound_id"].tolist() == ["NA"]
    assert database.observations["rt"].tolist() == [61.5]
    assert database.sources["name"].tolist() == ["lab.tsv"]


def test_what_is_written_is_read_back_and_gives_the_same_bytes(tmp_path):
    write_database(builtin_database(), tmp_path / "first")
    again = load_database(tmp_path / "first")
    for name in COLUMNS:
        pd.testing.assert_frame_equal(getattr(again, name), getattr(builtin_database(), name))
    reference(tmp_path).rename(tmp_path / "second")
    write_database(again, tmp_path / "second")
    assert (tmp_path / "first").read_bytes() == (tmp_path / "second").read_bytes()


def test_reading_changes_nothing_and_ignores_a_writers_lock(tmp_path):
    path = reference(tmp_path)
    before = path.read_bytes()
    with closing(sqlite3.connect(path)) as writer:
        writer.execute("BEGIN EXCLUSIVE")
        assert len(load_database(path).compounds) == 2
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_missing_columns_and_tables_take_their_defaults(tmp_path):
    database = load_database(reference(tmp_path, "ALTER TABLE compounds DROP prior; DROP TABLE observations"))
    assert database.compounds["prior"].tolist() == [1, 1]
    assert list(database.observations) == list(COLUMNS["observations"])


def test_an_older_format_is_migrated_in_memory(tmp_path, monkeypatch):
    def to_minutes(tables):
        return tables | {"observations": tables["observations"].eval("rt = rt / 60")}

    monkeypatch.setattr(store, "FORMAT_VERSION", 2)
    monkeypatch.setitem(store.MIGRATIONS, 1, to_minutes)
    assert load_database(reference(tmp_path)).observations["rt"].tolist() == [61.5 / 60]


def test_every_older_format_has_a_migration():
    assert sorted(store.MIGRATIONS) == list(range(1, store.FORMAT_VERSION))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ("PRAGMA user_version = 99", r"format 99, but mzbayes \d.* upgrade mzbayes"),
        ("PRAGMA application_id = 0", "another program"),
        ("DELETE FROM compounds", "no compounds"),
        ("UPDATE compounds SET id = 'x'", "'x' in row 2 has no id of its own"),
        ("UPDATE compounds SET mass = NULL", "'001' in row 1 has no mass"),
        ("UPDATE compounds SET mass = 'heavy'", "damaged"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused(tmp_path, edit, message):
    with pytest.raises(InputError, match=message):
        load_database(reference(tmp_path, edit))


def test_a_cut_or_missing_file_is_refused(tmp_path):
    path = reference(tmp_path)
    path.write_bytes(path.read_bytes()[:6000])
    with pytest.raises(InputError, match="damaged or cut short"):
        load_database(path)
    with pytest.raises(InputError, match="absent cannot be read"):
        load_database(tmp_path / "absent")


def test_a_file_of_format_1_gets_the_chemistry_of_its_built_in_compounds(tmp_path):
    compounds = builtin_database().compounds
    chosen = compounds[compounds["name"].isin(["Cytidine", "Atrazine"])].reset_index(drop=True)
    write_database(Database(chosen), tmp_path / "old.sqlite")
    with closing(sqlite3.connect(tmp_path / "old.sqlite")) as connection:
        for column in ("category", "usage", "groups", "losses", "shorthand"):
            connection.execute(f'ALTER TABLE compounds DROP COLUMN "{column}"')
        connection.execute("PRAGMA user_version = 1")
        connection.commit()
    opened = load_database(tmp_path / "old.sqlite").compounds
    assert opened.equals(chosen)
    assert "C5H8O4=glycoside" in opened["losses"][0]
