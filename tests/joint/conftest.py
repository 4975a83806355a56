import pandas as pd
import pytest
from joint.tables import read

from mzbayes.runlog import read_logs

COMPOUNDS = {
    "glu": ("Glutamate", "C5H9NO4"),
    "pyro": ("Pyroglutamate", "C5H7NO3"),
    "trp": ("Tryptophan", "C11H12N2O2"),
    "glc": ("Glucose", "C6H12O6"),
}


@pytest.fixture
def annotate(run, tmp_path):
    """Annotate rows of id, m/z, time and intensity. Gives the annotations, the rankings and the log."""

    def invoke(rows, *options, compounds=None, polarity="positive"):
        table, out = tmp_path / "table.tsv", tmp_path / "out"
        pd.DataFrame(rows, columns=["id", "mz", "rt", "sample1"]).to_csv(table, sep="\t", index=False)
        if compounds is not None:
            compounds.to_csv(tmp_path / "compounds.tsv", sep="\t", index=False)
            options += ("--database", tmp_path / "compounds.tsv")
        fixed = ("--ppm", 5, "--rt-unit", "seconds", "--outputs", "rankings", "--iterations", 400)
        run("annotate", table, "--polarity", polarity, *fixed, "--out-dir", out, *options)
        best = read(out / "annotations.tsv").set_index("feature_id")
        return best, read(out / "rankings.tsv"), read_logs([out / "run.json"])

    return invoke


@pytest.fixture
def compounds():
    return pd.DataFrame([(key, *rest) for key, rest in COMPOUNDS.items()], columns=["id", "name", "formula"])
