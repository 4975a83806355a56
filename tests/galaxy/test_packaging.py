"""What is generated is up to date, and the images and the conda recipe match the package."""

import configparser
import json
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
import yaml

from mzbayes import __version__
from mzbayes.cli import STAGES
from mzbayes.runlog import RunLog

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts" / "galaxy")
    return import_module


def test_make_forms_would_change_nothing(script):
    forms = script("forms")
    texts = script("native_workflows").workflow_texts() | {forms.OPTIONS_FILE: forms.options_xml()}
    stale = [path.name for path, text in texts.items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run `make forms`"


def test_every_stage_has_an_image_and_a_place_in_a_workflow(script):
    assert set(script("images").image_names()) == set(STAGES)
    workflows = [json.loads(path.read_text(encoding="utf-8")) for path in ROOT.glob("workflows/*/*.ga")]
    used = {step.get("tool_id") for workflow in workflows for step in workflow["steps"].values()}
    assert used - {None} == {f"mzbayes_{stage}" for stage in STAGES}


def test_the_conda_recipe_has_the_packages_version_and_requirements():
    text = (ROOT / "containers" / "conda" / "meta.yaml").read_text()
    recipe = yaml.safe_load(re.sub(r"\{\{.*?\}\}", "jinja", text))
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    required = set(setup["options"]["install_requires"].lower().replace("_", "-").split())
    in_conda = {re.sub(r" |-base", "", entry).replace("_", "-") for entry in recipe["requirements"]["run"]}
    assert in_conda == required | {"python", "jinja"}
    assert recipe["package"]["version"] == __version__
    licence = setup["metadata"]["license"]
    assert recipe["about"]["license"] == licence
    assert f'licenses="{licence}"' in (ROOT / "containers" / "Dockerfile").read_text()


def test_the_tool_panel_has_every_tool_once():
    listed = re.findall(r'file="mzbayes_(\w+)\.xml"', (ROOT / "config/galaxy/tool_conf.xml").read_text())
    assert sorted(listed) == sorted(STAGES)


def test_warnings_lead_the_text_of_a_dataset(tmp_path):
    RunLog(notes=["Read β.tsv."], warnings=["One.", "Two."]).write(tmp_path / "run.json")
    command = [sys.executable, "-m", "mzbayes.files.history_text", tmp_path / "run.json"]
    printed = subprocess.check_output(command, encoding="utf-8")
    assert printed == "Warning 1 of 2: One.\nWarning 2 of 2: Two.\nRead β.tsv.\n"


def test_galaxy_learns_each_tables_column_names(tmp_path):
    (tmp_path / "network.nodes.tsv").write_text('id\t"a\tb"\tβ "x"\n1\t2\t3\n', encoding="utf-8")
    printed = subprocess.check_output([sys.executable, "-m", "mzbayes.files.column_names", tmp_path])
    assert json.loads(printed) == {"network_nodes": {"metadata": {"column_names": ["id", "a\tb", 'β "x"']}}}


def test_after_the_warm_up_other_tables_compile_nothing(test_data, tmp_path):
    (tmp_path / "bare.tsv").write_text("id\tmz\na\t148.06043\n")
    given = ["--polarity=positive", "--ppm=5", "--database", test_data / "compounds.tsv", "--out-dir=out"]
    evidence = [f"--{name}={test_data / name}.tsv" for name in ("samples", "standards")]
    evidence += [f"--spectra={test_data}/spectra.mgf", f"--library={test_data}/library.msp"]
    runs = [
        ["annotate", test_data / "table.tsv", "--second-table", test_data / "table_negative.tsv", *given],
        ["annotate", test_data / "table.tsv", *evidence, *given],
        ["annotate", tmp_path / "bare.tsv", *given],
        ["pathways", test_data / "table.tsv", *given],
    ]
    job = f"from mzbayes.warmup import compiled_by; print(*compiled_by({[list(map(str, r)) for r in runs]}))"
    subprocess.run([sys.executable, "-m", "mzbayes.warmup"], check=True)
    # Only the warm-up's portable code counts, and not what other tests compiled for this CPU.
    portable = os.environ | {"NUMBA_CPU_NAME": "generic"}
    assert subprocess.check_output([sys.executable, "-c", job], env=portable, text=True).split() == []
