import csv

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from mzbayes.files.stage_tables import read_stage_table
from mzbayes.results.report import build_report
from mzbayes.runlog import RunLog
from mzbayes.settings.report import ReportSettings
from mzbayes.tables.schemas import ANNOTATIONS, RANKINGS

pytestmark = pytest.mark.browser
ROWS = "#features tbody tr"


@pytest.fixture
def report(page, study):
    page.goto((study / "report.html").as_uri())
    return page


@pytest.fixture(scope="module")
def annotations(study):
    return read_stage_table(study / "annotations.tsv", ANNOTATIONS)


def column(page, number):
    return page.locator(f"{ROWS} td:nth-child({number})").all_inner_texts()


def compounds_drawn(page):
    """Cytoscape knows what is visible only once it has drawn a frame."""
    page.evaluate("new Promise((done) => { graph.cy.one('render', () => done()); graph.cy.forceRender(); })")
    return page.evaluate("graph.cy.nodes(':visible').map((node) => node.data('compound_id'))")


def click_on_network(page, position):
    """`position` is JavaScript for a point of the canvas."""
    page.locator("#network").scroll_into_view_if_needed()
    # Cytoscape.js learns where its canvas is from the scroll event, which comes with the next frame.
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    page.locator("#network").click(position=page.evaluate(position))


def test_search_by_name_anion_and_mass(report, annotations):
    report.fill("#search", "glutathione")
    assert column(report, 4)[0] == "Glutathione"
    for spelling in ("glutamate", "glutamic acid"):
        report.fill("#search", spelling)
        assert column(report, 4)[0].startswith("L-Glutam")
    report.fill("#search", "308.09")
    assert sorted(column(report, 1)) == sorted(
        annotations["feature_id"][(annotations["mz"] - 308.09).abs() < 0.01]
    )
    report.fill("#search", "no such thing")
    expect(report.locator("#features .status")).to_have_text("No features match")


def test_sorting_paging_and_filters(report, annotations, study):
    masses = [f"{mz:.4f}" for mz in sorted(annotations["mz"])]
    report.click("#features th >> text=m/z")
    assert column(report, 2) == masses[:12]
    report.click("#features >> text=Next")
    assert column(report, 2) == masses[12:24]
    report.click("#features th >> text=m/z")
    assert column(report, 2)[0] == masses[-1]
    report.check("#changed")
    changed = pd.read_csv(study / "feature_changes.tsv", sep="\t")["changed"].sum()
    expect(report.locator("#features .status")).to_contain_text(f"of {changed} features")


def test_selecting_a_feature_shows_its_candidates_and_its_node(report, study):
    report.fill("#search", "leucine")
    feature = column(report, 1)[0]
    report.click(ROWS)
    rankings = read_stage_table(study / "rankings.tsv", RANKINGS)
    candidates = rankings[(rankings["feature_id"] == feature) & (rankings["probability"] > 0.01)]
    assert len(candidates) > 1
    expect(report.locator("#details h3")).to_contain_text(feature)
    for name in candidates["name"]:
        expect(report.locator("#candidates")).to_contain_text(name)
    assert report.locator("#candidates .factor").count() > 0
    assert report.evaluate("graph.cy.$('.chosen').map((node) => node.id())") == [feature]


def test_a_feature_shows_its_credible_set_and_what_would_separate_it(report, annotations):
    by_size = annotations[annotations["feature_id"].str.fullmatch(r"\w+")].sort_values("credible_set_size")
    for row, advice in ((by_size.iloc[-1], 1), (by_size.iloc[0], 0)):
        report.fill("#search", row["feature_id"])
        report.locator(ROWS).nth(column(report, 1).index(row["feature_id"])).click()
        expect(report.locator("#credible-set")).to_have_text(row["credible_set"])
        assert report.locator("#to-separate").all_inner_texts() == [row["to_separate"]] * advice


def test_clicking_a_node_selects_its_row_even_if_a_search_hid_it(report, annotations):
    feature = report.evaluate("graph.cy.nodes('[label = \"Glutathione\"]').first().id()")
    report.fill("#search", "choline")
    click_on_network(report, f"graph.cy.getElementById('{feature}').renderedPosition()")
    expect(report.locator(f"{ROWS}.selected td").first).to_have_text(feature)
    expect(report.locator("#details h3")).to_contain_text("Glutathione")


def test_clicking_an_edge_names_its_reactions(report):
    click_on_network(
        report, "graph.cy.edges(':visible').max((e) => e.source().position('x')).ele.renderedMidpoint()"
    )
    expect(report.locator("#details")).to_contain_text("RX")


def test_a_changed_pathway_filters_the_table_and_the_network(page, run, test_data, tmp_path):
    given = ("--polarity", "positive", "--ppm", 5, "--database", test_data / "compounds.tsv")
    run("annotate", test_data / "peak_list.tsv", *given, "--out-dir", tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    page.click("#changes button >> text=Urea cycle")
    assert set(column(page, 4)) == {"L-Arginine", "L-Aspartate", "L-Citrulline", "L-Ornithine"}
    expect(page.locator("#details")).to_contain_text("probability of having changed")
    assert len(compounds_drawn(page)) == 4


def test_a_pathway_filters_the_table_and_the_network(report, study):
    pathway = pd.read_csv(study / "pathways.tsv", sep="\t").set_index("name").loc["<i>Glutathione metabolism"]
    report.fill("#pathway-search", "<i>glutathione")
    report.click("#pathway-table tbody tr")
    expect(report.locator("#features .status")).to_contain_text(f"of {len(pathway['features'].split(';'))} ")
    shown = compounds_drawn(report)
    assert set() < set(shown) <= set(pathway["compounds"].split(";"))
    report.click("#pathway-filter")
    assert len(compounds_drawn(report)) > len(shown)


def test_awkward_names_stay_text(report, awkward_names):
    for name in awkward_names:
        report.fill("#search", name)
        row = column(report, 4).index(name)
        report.locator(ROWS).nth(row).click()
        expect(report.locator("#details h3")).to_contain_text(name)
    assert report.title() == report.inner_text("h1") == "<u>T</u> $x"
    assert report.locator("u, img:not(figure img), #details b").count() == 0


def test_the_download_runs_no_formula(report, annotations):
    with report.expect_download() as download:
        report.click("#download")
    with download.value.path().open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == len(annotations)
    assert {"'=1+1", '"x"', "a&b", "</script>"} <= {row["feature_id"] for row in rows}
    assert "'=1+1" in {row["name"] for row in rows}
    for cell in (cell for row in rows for cell in row.values() if cell.startswith(("=", "+", "-", "@"))):
        assert float(cell) < 0


def test_without_scripts_the_summary_and_figures_still_show(browser, study, annotations):
    with browser.new_context(java_script_enabled=False, offline=True) as context:
        page = context.new_page()
        page.goto((study / "report.html").as_uri())
        expect(page.locator(".card strong").first).to_have_text(str(len(annotations)))
        expect(page.locator("#answer .lead").first).to_contain_text(f"in {len(annotations)} features")
        expect(page.locator("#no-script")).to_be_visible()
        expect(page.locator("figure img")).to_have_count(6)


def test_a_large_table_is_capped_paged_and_searchable(page, study, annotations, tmp_path):
    def repeated(table):
        copies = 21_000 // len(annotations) + 1
        many = pd.concat([table] * copies, ignore_index=True)
        return many.assign(
            feature_id=many["feature_id"] + "_" + np.repeat(np.arange(copies), len(table)).astype(str)
        )

    log = RunLog(warnings=["<b>Careful</b>"])
    rankings, many = repeated(read_stage_table(study / "rankings.tsv", RANKINGS)), repeated(annotations)
    made = build_report(rankings, many, ReportSettings(report_features=20_000), log=log)
    (tmp_path / "report.html").write_text(made.html, encoding="utf-8")
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("#limits")).to_contain_text(f"20,000 most confidently annotated of {len(many):,}")
    expect(page.locator("#warnings li")).to_have_text("<b>Careful</b>")
    expect(page.locator("#features .status")).to_have_text("1–12 of 20,000 features")
    assert page.evaluate("document.querySelectorAll('*').length") < 1000
    wanted = many["feature_id"][many["name"] == "Glutathione"].iloc[-1]
    page.fill("#search", wanted)
    page.click(ROWS)
    expect(page.locator("#details h3")).to_contain_text(f"{wanted}: Glutathione")
