"""`annotate` on the simulated study, and the stages one by one."""

import json
import os
import subprocess
import sys

import pandas as pd
import pytest

from mzbayes.pipeline import annotate_files
from mzbayes.pipeline.recipe import recipe
from mzbayes.settings import MODELS, flag
from mzbayes.settings.annotate import PassSettings

SWEEPS = ("--iterations", 200)
FIRST_SWEEPS = 50


def read(path):
    return pd.read_csv(path, sep="\t", keep_default_na=False, dtype={"feature_id": str})


@pytest.fixture
def annotate(run, test_data, tmp_path):
    def invoke(*options, table="table.tsv", out="all", outputs="rankings", fails=False):
        given = ["--polarity", "positive", "--ppm", 5, "--database", test_data / "compounds.tsv", *SWEEPS]
        given += ["--out-dir", tmp_path / out, "--outputs", outputs]
        return run("annotate", test_data / table, *given, *options, fails=fails)

    return invoke


@pytest.mark.parametrize("with_evidence", [False, True])
@pytest.mark.parametrize("model", MODELS)
def test_stages_give_the_same_bytes_as_annotate(run, annotate, test_data, tmp_path, model, with_evidence):
    def given(**files):
        words = [word for name, file in files.items() for word in (f"--{name}", test_data / file)]
        return words if with_evidence else []

    database, features = ("--database", test_data / "compounds.tsv"), tmp_path / "features"
    known, standards = given(identities="confirmed.tsv"), given(standards="standards.tsv")
    spectra = given(spectra="spectra.mgf", library="library.msp")
    second = ("--second-table", test_data / "table_negative.tsv") if with_evidence else ()
    training = "yes" if with_evidence else "auto"
    own = {
        "match": (features, *database, "--ppm", 5, "--model", model),
        "retention": (*database, *standards),
        "spectra": (*database, *spectra),
        "priors": ("--features", features, *database, *known),
        "connect": ("--features", features, *database),
        "sample": (*SWEEPS, "--threads", 1),
    }
    logs = [tmp_path / "features.json"]
    run(
        "features",
        test_data / "table.tsv",
        "--polarity",
        "positive",
        *second,
        "--output",
        features,
        "--log",
        *logs,
    )
    made, passes = {}, PassSettings(self_trained_retention=training, first_pass_iterations=FIRST_SWEEPS)
    for step in recipe(model, passes, spectra=with_evidence):
        words = [step.stage, *own.get(step.stage, ())]
        words += [word for name, value in step.options.items() for word in (flag(name), value)]
        for name, source in step.takes.items():
            words += [made[source]] if name == step.subject else [flag(name), made[source]]
        made[step.name] = tmp_path / step.name.replace(":", "")
        if step.stage == "rank":
            run(*words, "--out-dir", tmp_path / "staged", *(word for log in logs for word in ("--logs", log)))
            made[step.name] = tmp_path / "staged" / "rankings.tsv"
            continue
        log = made[step.name].with_suffix(".log")
        run(*words, "--output", made[step.name], "--log", log)
        logs += [] if step.draft else [log]

    options = ("--model", model, "--first-pass-iterations", FIRST_SWEEPS, "--threads", 2)
    annotate(*options, "--self-trained-retention", training, *second, *known, *standards, *spectra)
    for name in ("rankings.tsv", "annotations.tsv"):
        assert (tmp_path / "staged" / name).read_bytes() == (tmp_path / "all" / name).read_bytes()
    staged, whole = (json.loads((tmp_path / out / "run.json").read_text()) for out in ("staged", "all"))
    assert (staged["diagnostics"], staged["inputs"]) == (whole["diagnostics"], whole["inputs"])


@pytest.mark.parametrize("model", MODELS)
def test_the_simulated_study_is_annotated(annotate, test_data, tmp_path, model):
    annotate("--model", model, "--identities", test_data / "confirmed.tsv")
    rankings, annotations = (read(tmp_path / "all" / name) for name in ("rankings.tsv", "annotations.tsv"))
    ids = read(test_data / "table.tsv")["id"].tolist()
    assert annotations["feature_id"].tolist() == ids
    assert rankings.groupby("feature_id")["probability"].sum().tolist() == pytest.approx([1] * len(ids))
    assert set(rankings.loc[rankings["compound_id"] == "unknown", "feature_id"]) == set(ids)
    both = annotations.merge(read(test_data / "identities.tsv"), left_on="feature_id", right_on="id")
    main = both[both["adduct_y"].eq("[M+H]+") & both["isotope_y"].eq("")]
    assert (main["compound_id_x"] == main["compound_id_y"]).mean() > 0.9
    confirmed = read(test_data / "confirmed.tsv")
    identified = annotations[annotations["msi_level"] == 1]
    assert identified["compound_id"].tolist() == confirmed["compound_id"].tolist()
    assert (identified["probability"] == 1).all()


def test_the_other_polarity_supports_a_compound(annotate, test_data, tmp_path):
    annotate("--model", "ipa", out="one")
    annotate("--model", "ipa", "--second-table", test_data / "table_negative.tsv", out="both")
    one, both = (read(tmp_path / out / "annotations.tsv").set_index("feature_id") for out in ("one", "both"))
    assert set(both["polarity"]) == {"positive", "negative"}
    glycine = one.index[one["compound_id"].eq("gly") & one["adduct"].eq("[M+H]+") & one["isotope"].eq("")][0]
    assert both.loc[glycine, "probability"] > one.loc[glycine, "probability"]
    assert any(name.startswith("N") for name in both.loc[glycine, "supported_by"].split(";"))


def test_every_output_from_w4m_tables(run, annotate, test_data, tmp_path):
    files = (
        "--intensities",
        test_data / "w4m_dataMatrix.tsv",
        "--samples",
        test_data / "w4m_sampleMetadata.tsv",
    )
    result = annotate(*files, table="w4m_variableMetadata.tsv", outputs="all")
    assert "Of 127 features" in result.stdout
    written = {path.name for path in (tmp_path / "all").iterdir()}
    assert written >= {f"network.{kind}" for kind in ("cyjs", "xgmml", "graphml", "cx2", "sif")}
    assert written >= {
        "pathways.tsv",
        "pathway_changes.tsv",
        "statistics.tsv",
        "report.html",
        "annotations.mztab",
    }
    assert len(read(tmp_path / "all" / "variableMetadata.tsv")) == 127
    record = json.loads((tmp_path / "all" / "run.json").read_text())
    assert record["settings"]["match"]["ppm"] == 5
    assert set(record["inputs"]) >= {"table", "intensities", "samples", "database"}


def test_the_python_route_writes_every_output_of_the_command(annotate, test_data, tmp_path):
    files = {"intensities": test_data / "w4m_dataMatrix.tsv", "samples": test_data / "w4m_sampleMetadata.tsv"}
    words = [word for name, path in files.items() for word in (flag(name), path)]
    annotate(*words, "--organism", "human", table="w4m_variableMetadata.tsv", outputs="all")
    options = {"polarity": "positive", "ppm": 5.0, "organism": "human", "iterations": SWEEPS[1], **files}
    table, database = test_data / "w4m_variableMetadata.tsv", test_data / "compounds.tsv"
    annotate_files(table, tmp_path / "python", database=database, **options)
    command, python = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        for folder in (tmp_path / "all", tmp_path / "python")
    )
    assert {"annotations.mztab", "variableMetadata.tsv", "report.html"} <= set(map(str, python))
    assert python == command
    with pytest.raises(TypeError, match="no option 'sweeps'"):
        annotate_files(table, tmp_path, sweeps=5)


def test_rank_writes_the_exports(run, test_data, tmp_path):
    table, database = test_data / "w4m_variableMetadata.tsv", ("--database", test_data / "compounds.tsv")
    features, candidates, priors, links, posterior = (tmp_path / f"{number}.dat" for number in range(5))
    matrix = ("--intensities", test_data / "w4m_dataMatrix.tsv")
    run("features", table, *matrix, "--polarity", "positive", "--output", features)
    run("match", features, *database, "--ppm", 5, "--model", "ipa", "--output", candidates)
    run("priors", candidates, *database, "--features", features, "--output", priors)
    run("connect", candidates, *database, "--features", features, "--output", links)
    run("sample", priors, "--links", links, *SWEEPS, "--output", posterior)
    run(
        "rank",
        posterior,
        "--out-dir",
        tmp_path,
        "--mztab",
        "--variable-metadata",
        table,
        "--features",
        features,
    )
    assert read(tmp_path / "variableMetadata.tsv").iloc[:, :3].equals(read(table))
    assert "control_1" in (tmp_path / "annotations.mztab").read_text()
    wrong_order = run("sample", candidates, "--links", links, "--output", tmp_path / "no", fails=True)
    assert "give the output of `mzbayes priors`" in wrong_order.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--organism", "martian"), "no organism 'martian'"),
        (("--chains", 0), "--chains is 0"),
        (("--extra-adducts", "M+Xx"), "M+Xx"),
        (("--library", __file__), "give --spectra too"),
        (("--only-pathway", "No such pathway"), "No such pathway"),
    ],
)
def test_a_failed_run_says_one_line_and_leaves_earlier_results(annotate, tmp_path, options, message):
    earlier = tmp_path / "all" / "rankings.tsv"
    earlier.parent.mkdir()
    earlier.write_text("earlier")
    error = annotate(*options, outputs="all", fails=True).stderr
    assert message in error
    assert error.count("\n") == 1
    assert list(earlier.parent.iterdir()) == [earlier]
    assert earlier.read_text() == "earlier"


def test_a_name_that_the_outputs_code_page_lacks_is_printed_as_an_escape(test_data, tmp_path):
    table = tmp_path / "β.tsv"
    table.write_bytes((test_data / "table.tsv").read_bytes())
    words = ["features", table, "--polarity", "positive", "--output", tmp_path / "features.tsv"]
    as_on_windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.check_output([sys.executable, "-m", "mzbayes", *words], env=as_on_windows)
    assert printed.startswith(rb"Read \u03b2.tsv")
