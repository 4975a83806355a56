"""The two promises. Each folder here was written by scripts/release/record.py, with a released commit."""

import gzip
import json
import sqlite3
from contextlib import closing
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import pandas as pd
import pytest

from mzbayes.database import load_database
from mzbayes.settings import MODELS

ROOT = Path(__file__).resolve().parents[2]
RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
KEYS = ["feature_id", "compound_id", "formula", "adduct", "isotope"]

specification = spec_from_file_location("surface", ROOT / "scripts" / "release" / "surface.py")
surface = module_from_spec(specification)
specification.loader.exec_module(surface)


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def offered(release):
    return json.loads((release / "surface.json").read_text())


@pytest.fixture
def stored(release, test_data, tmp_path, monkeypatch):
    """The working folder, with all that the release wrote."""
    for path in release.rglob("*.gz"):
        copy = tmp_path / path.relative_to(release).with_suffix("")
        copy.parent.mkdir(exist_ok=True)
        copy.write_bytes(gzip.decompress(path.read_bytes()))
    (tmp_path / "given").symlink_to(test_data)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def read(path):
    return pd.read_csv(path, sep="\t", keep_default_na=False)


def test_options_and_galaxy_fields_still_exist(offered):
    assert set(offered["commands"]) - set(surface.commands()) == set()
    assert set(offered["galaxy"]) - set(surface.galaxy(ROOT)) == set()


def test_python_names_and_their_arguments_still_exist(offered):
    lost = {
        name: set(arguments) - set(surface.arguments(name)) for name, arguments in offered["python"].items()
    }
    assert {name: arguments for name, arguments in lost.items() if arguments} == {}


@pytest.mark.parametrize("name", ["reference.sqlite", "library.sqlite"])
def test_reference_files_open_whole(stored, name):
    database = load_database(stored / name)
    with closing(sqlite3.connect(stored / name)) as connection:
        for (table,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            written = pd.read_sql(f"SELECT * FROM {table}", connection)
            opened = getattr(database, table)[written.columns]
            pd.testing.assert_frame_equal(opened, written.astype(opened.dtypes))
    assert database.observations.empty == (name == "reference.sqlite")


def test_each_stage_carries_on_from_what_was_stored_and_keeps_its_columns(run, offered, stored):
    """Every recorded command runs again on the release's own files, and writes elsewhere."""
    compared = set()
    for number, command in enumerate(offered["runs"]):
        words, fresh = command.split(), Path(f"fresh{number}")
        for place in (n + 1 for n, word in enumerate(words) if word in ("--output", "--out-dir", "--log")):
            words[place] = fresh / words[place]
        run(*words)
        for path in fresh.rglob("*.tsv"):
            old, new = read(path.relative_to(fresh)), read(path)
            assert [name for name in new if name in old] == list(old), path
            compared.add(path.relative_to(fresh))
    assert compared == {
        path.relative_to(stored) for path in stored.rglob("*.tsv") if "fresh" not in str(path)
    }
    overlays = ("--pathways", "results/pathways.tsv", "--statistics", "results/statistics.tsv")
    overlays += ("--network", "results/network.cyjs", "--run", "joint/run.json")
    run("report", "joint/rankings.tsv", "--annotations", "joint/annotations.tsv", *overlays, "--out-dir", ".")
    assert "L-Tryptophan" in Path("report.html").read_text()


@pytest.mark.parametrize("start", ["candidates", "priors", "posterior"])
@pytest.mark.parametrize("model", MODELS)
def test_a_stored_chain_ends_in_the_stored_probabilities(run, offered, stored, model, start):
    before = read(f"{model}/rankings.tsv")
    stages = {"candidates": ("priors", "connect", "sample", "rank"), "priors": ("sample", "rank")}
    for words in map(str.split, offered["runs"]):
        if words[0] in stages.get(start, ("rank",)) and words[1].startswith(model):
            run(*words)
    after = read(f"{model}/rankings.tsv")
    old, new = (table.groupby(KEYS)["probability"].sum() for table in (before, after))
    assert new.index.equals(old.index)
    assert (new - old).abs().max() < (1e-7 if start == "posterior" else 0.05)
    assert after["feature_id"].unique().tolist() == before["feature_id"].unique().tolist()


def test_a_stored_posterior_pools_with_a_new_one(run, stored):
    run("sample", "ipa/priors.tsv", "--links", "ipa/links.tsv", "--first-chain", 3, "--output", "more.tsv")
    result = run("rank", "ipa/posterior.tsv", "more.tsv", "--out-dir", "pooled")
    assert json.loads(Path("pooled/run.json").read_text())["diagnostics"]["pooled"]["chains"] == 6
    assert "do not say how long their chains were" in result.stderr


def test_a_table_of_a_later_format_is_refused(run, stored):
    read("ipa/posterior.tsv").assign(format=99).to_csv("later.tsv", sep="\t", index=False)
    assert "is in format 99" in run("rank", "later.tsv", "--out-dir", "no", fails=True).stderr
