import pandas as pd
import pytest

from mzbayes.errors import InputError
from mzbayes.results.network.spectral import spectral_edges

ENTRY = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def fragmented(run, test_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fragmented")
    key = "KZSNJWFQEVHDMF-BYPYZUCNSA-N"
    library = f"NAME: {ENTRY}\nINCHIKEY: {key}\nNum Peaks: 3\n55.055 40\n57.058 9\n72.080 100\n"
    (folder / "library.msp").write_text(library)
    run(
        *("annotate", test_data / "table.tsv", "--polarity", "positive", "--ppm", 5, "--out-dir", folder),
        *("--database", test_data / "compounds.tsv", "--spectra", test_data / "spectra.mgf"),
        *("--library", folder / "library.msp"),
    )
    return folder


@pytest.mark.browser
def test_the_report_mirrors_a_spectrum_against_the_librarys(page, fragmented):
    page.goto((fragmented / "report.html").as_uri())
    for feature, explained, mirrored in (("P014", 2, 0), ("P013", 2, 3)):
        page.fill("#search", feature)
        page.locator("#features tbody tr").first.click()
        assert page.locator("#spectrum line.explained").count() >= explained
        assert page.locator("#spectrum line.library").count() == mirrored
    assert "C4H10N" in page.locator("#spectrum text").all_text_contents()
    assert ENTRY in page.locator("#details").inner_text()


def test_the_stages_show_spectra_too(run, fragmented, test_data, tmp_path):
    given = (fragmented / "rankings.tsv", "--spectral-scores", fragmented / "spectral_scores.tsv")
    scores = pd.read_csv(given[2], sep="\t", dtype=str, keep_default_na=False)
    scores.loc[scores["spectrum"].ne("") & scores["feature_id"].isin(["P013", "P021"]), "spectrum"] += (
        " 90.05:1 95.05:1 98.05:1 99.05:1 101.05:1 105.05:1"
    )
    scores.to_csv(tmp_path / "scores.tsv", sep="\t", index=False)
    run(
        "network",
        *given[:2],
        tmp_path / "scores.tsv",
        "--database",
        test_data / "compounds.tsv",
        "--out-dir",
        tmp_path,
    )
    run("report", *given, "--annotations", fragmented / "annotations.tsv", "--out-dir", tmp_path)
    assert "P013\tsimilar_spectra\tP021" in (tmp_path / "network.sif").read_text("utf-8")
    assert '"C4H10N"' in (tmp_path / "report.html").read_text("utf-8")


def edges_of(rows, heads=None):
    features = pd.DataFrame(rows, columns=["feature_id", "mz", "rt", "spectrum"]).assign(polarity="positive")
    scores = features[["feature_id", "spectrum"]].assign(tolerance=0.003)
    edges = spectral_edges(scores, features, pd.Series(heads or range(len(rows))).to_numpy())
    ids = features["feature_id"]
    return {(ids[edge.source], ids[edge.target], edge.interaction) for edge in edges.itertuples()}


def test_like_spectra_are_joined_by_fragments_or_by_losses():
    rows = [
        ("one", 200.1, 10.0, "60.05:1 80.05:0.5 100.05:0.3 150.05:0.2"),
        ("same fragments", 300.1, 90.0, "60.051:1 80.05:0.6 100.049:0.2 150.05:0.2"),
        ("same losses", 214.1, 200.0, "74.05:1 94.05:0.5 114.05:0.3 164.05:0.2"),
        ("other", 250.1, 300.0, "61.05:1 81.05:0.5 101.05:0.3 151.05:0.2"),
        ("too few", 260.1, 400.0, "60.05:1 80.05:0.5"),
    ]
    assert edges_of(rows) == {
        ("one", other, "similar_spectra") for other in ("same fragments", "same losses")
    }


def test_a_fragment_must_co_elute_and_be_of_another_family():
    rows = [("parent", 205.097, 100.0, "146.06:0.5 188.07:1"), ("late", 188.07, 110.0, "")]
    rows += [("fragment", 146.061, 101.0, ""), ("member", 188.07, 100.0, "")]
    assert edges_of(rows, [0, 1, 2, 0]) == {("parent", "fragment", "ms2_fragment")}


def test_scores_of_another_table_are_refused():
    features = pd.DataFrame({"feature_id": ["a"], "mz": 100.0, "rt": 1.0})
    with pytest.raises(InputError, match="'b' of the spectral scores"):
        spectral_edges(
            pd.DataFrame({"feature_id": ["b"], "spectrum": "50:1"}), features, features.index.to_numpy()
        )
