"""What a run says of its own error, which rows it lists, and tables that are too crowded."""

import numpy as np
import pandas as pd
import pytest
from joint.tables import read

from mzbayes.runlog import read_logs


@pytest.fixture
def study(run, test_data, tmp_path):
    def invoke(name, *options):
        given = (test_data / "table.tsv", "--polarity", "positive", "--ppm", 5)
        run("annotate", *given, "--out-dir", tmp_path / name, *options)
        return tmp_path / name

    return invoke


def test_short_chains_are_marked_counted_and_warned_of(study):
    out = study("short", "--iterations", 10, "--chains", 2)
    best, log = read(out / "annotations.tsv"), read_logs([out / "run.json"])
    doubtful = best["converged"] == 0
    assert 0 < doubtful.sum() == log.diagnostics["convergence"]["features_not_converged"] < len(best)
    assert doubtful.equals(best["mc_error"] > 0.05)
    assert doubtful.equals(best["evidence"].str.contains("Not converged"))
    (warning,) = (message for message in log.warnings if "converged" in message)
    assert f"for {doubtful.sum()} of {len(best)} features" in warning
    assert f"<strong>{doubtful.sum()}</strong> <span>Not converged" in (out / "report.html").read_text()


def test_default_chains_converge_and_longer_ones_are_more_exact(study):
    usual, longer = (study(str(n), "--iterations", n, "--outputs", "rankings") for n in (2000, 32_000))
    assert not [message for message in read_logs([usual / "run.json"]).warnings if "converged" in message]
    errors = [read(out / "annotations.tsv")["mc_error"] for out in (usual, longer)]
    assert errors[0].max() <= 0.05
    assert errors[1].mean() < errors[0].mean() / 2.5


def test_rankings_leave_out_only_improbable_rows_and_still_sum_to_one(study):
    outs = [study(str(p), "--outputs", "rankings", "--listed-probability", p) for p in (0.001, 0)]
    some, every = (read(out / "rankings.tsv") for out in outs)
    assert len(some) < 0.7 * len(every)
    assert (every["omitted_probability"] == 0).all()
    np.testing.assert_allclose(some.groupby("feature_id")["probability"].sum(), 1, atol=1e-6)
    keys = ["feature_id", "compound_id", "formula", "adduct", "isotope"]
    both = every.merge(some, "left", keys, suffixes=("", "_listed")).drop_duplicates(keys)
    listed = both["probability_listed"].notna()
    assert both.loc[~listed, "probability"].max() < 0.001
    own = both["probability_listed"] - both["omitted_probability_listed"]
    np.testing.assert_allclose(own[listed], both["probability"][listed], atol=1e-7)
    names = ["compound_id", "adduct", "runner_up_id", "q_value", "evidence", "mc_error"]
    pd.testing.assert_frame_equal(*(read(out / "annotations.tsv")[names] for out in outs))


def test_only_long_rankings_are_shortened_by_default(study, monkeypatch):
    whole = read(study("whole", "--outputs", "rankings") / "rankings.tsv")
    assert whole["omitted_probability"].max() == 0
    monkeypatch.setattr("mzbayes.results.rank.rankings.ALWAYS_WHOLE", len(whole) - 1)
    assert len(read(study("short", "--outputs", "rankings") / "rankings.tsv")) < 0.7 * len(whole)


def test_every_output_has_the_same_bytes_on_any_number_of_threads(study, test_data, monkeypatch, may_fork):
    files = []
    for threads in ("1", "3"):
        monkeypatch.setenv("GALAXY_SLOTS", threads)
        out = study(threads, "--samples", test_data / "samples.tsv")
        written = (path for path in out.rglob("*") if path.is_file() and path.name != "run.json")
        files.append({str(path.relative_to(out)): path.read_bytes() for path in written})
    assert {"network.cyjs", "figures.pdf", "statistics.tsv", "groups/differences.cx2"} <= files[0].keys()
    assert [name for name in files[0] | files[1] if files[0].get(name) != files[1].get(name)] == []


def test_thousands_of_rows_of_one_mass_are_refused(run, tmp_path):
    mz = 148.0604 + np.linspace(0, 1e-4, 2001)
    table = pd.DataFrame({"id": range(len(mz)), "mz": mz, "rt": 100.0, "sample1": 1e5})
    table.to_csv(tmp_path / "table.tsv", sep="\t", index=False)
    given = (tmp_path / "table.tsv", "--polarity", "positive", "--ppm", 5, "--rt-unit", "seconds")
    message = run("annotate", *given, "--out-dir", tmp_path / "out", fails=True).output
    assert "2,001 features lie within 5 ppm of m/z 148.0604, and the limit is 2,000" in message
    assert not (tmp_path / "out").exists()
