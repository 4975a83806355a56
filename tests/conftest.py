from pathlib import Path

import pytest
from click.testing import CliRunner

from mzbayes.cli import main

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def shared():
    """The folder of papers' data and real exports, which may not be redistributed."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs the real data in ../shared, which is not part of the project")
    return folder


@pytest.fixture(scope="session")
def test_data():
    return ROOT / "test-data"


@pytest.fixture(scope="session")
def run():
    """Run `mzbayes ...` in this process, and return Click's result. A crash fails the test."""

    def invoke(*words, fails=False):
        result = CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)
        assert (result.exit_code != 0) == fails, result.output
        return result

    return invoke


@pytest.fixture
def may_fork(monkeypatch):
    """Idle threads that earlier tests left behind would keep all work in this process."""
    monkeypatch.setattr("threading.active_count", lambda: 1)
