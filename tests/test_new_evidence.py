"""A new kind of evidence, even with a file of its own, is one module and one record."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
MODULE = """
import pandas as pd

def read(path):
    return pd.read_csv(path).set_index(["feature_id", "compound_id"])["log_ratio"]

def weigh(problem, given, log):
    asked = pd.MultiIndex.from_frame(problem.candidates[["feature_id", "compound_id"]])
    return {"evidence_mobility": given.reindex(asked, fill_value=0.0).to_numpy()}
"""
RECORD = """KINDS = (
    EvidenceKind(
        "mobility",
        {"evidence_mobility": "the collision cross section"},
        per_member=True,
        file=EvidenceFile("mobilities", "Ion mobilities", "Log ratios by feature and compound."),
    ),"""


def test_two_files_reach_the_commands_the_model_the_words_and_the_forms(test_data, tmp_path):
    package = shutil.copytree(ROOT / "lib" / "mzbayes", tmp_path / "mzbayes")
    (package / "priors" / "mobility.py").write_text(MODULE)
    registry = package / "settings" / "evidence.py"
    registry.write_text(registry.read_text().replace("KINDS = (", RECORD))

    def python(*words):
        environment = os.environ | {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT / 'scripts' / 'galaxy'}"}
        command = [sys.executable, *map(str, words)]
        return subprocess.run(
            command, env=environment, cwd=tmp_path, check=True, capture_output=True, text=True
        ).stdout

    rows = ["id,mz,rt,s1", "H,132.1019,200,1e7", "Na,154.0838,200,2e6", "alone,132.1019,400,1e6"]
    (tmp_path / "table.csv").write_text("\n".join(rows))
    (tmp_path / "ccs.csv").write_text("feature_id,compound_id,log_ratio\nNa,ile,6\nalone,leu,6\n")
    given = (
        "--polarity",
        "positive",
        "--ppm",
        5,
        "--database",
        test_data / "compounds.tsv",
        "--mobilities",
        "ccs.csv",
    )
    python("-m", "mzbayes", "annotate", "table.csv", *given, "--outputs", "rankings", "--out-dir", ".")
    best = pd.read_csv(tmp_path / "annotations.tsv", sep="\t").set_index("feature_id")
    assert best["compound_id"].tolist() == ["ile", "ile", "leu"]
    assert best["probability"].min() > 0.9
    assert "the collision cross section" in best.loc["alone", "evidence"]
    assert "--mobilities" in python("-m", "mzbayes", "priors", "--help")
    assert python("-c", "import forms; print(forms.options_xml())").count('argument="--mobilities"') == 2
