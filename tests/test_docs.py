"""Every `console` and `python` example in the manual runs, and every link between its pages holds."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def name(page):
    return page.name


@pytest.mark.parametrize("page", [page for page in PAGES if EXAMPLE.search(page.read_text())], ids=name)
def test_examples_run(page, run, test_data, tmp_path, monkeypatch):
    (tmp_path / "test-data").symlink_to(test_data)
    monkeypatch.chdir(tmp_path)
    variables = {}
    for language, text in EXAMPLE.findall(page.read_text()):
        if language == "python":
            exec(text, variables)
            continue
        commands = re.findall(r"^\$ (.*)", text.replace("\\\n", ""), re.MULTILINE)
        assert commands
        for program, *words in map(shlex.split, commands):
            assert program == "mzbayes"
            run(*words)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_hold(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
