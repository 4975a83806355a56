import pandas as pd
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


@pytest.fixture
def report(page, study):
    page.goto((study / "report.html").as_uri())
    return page


def test_the_page_opens_on_the_answer(report, study):
    metabolites = pd.read_csv(study / "metabolites.tsv", sep="\t")
    found, changed = report.locator("#answer .lead").all_inner_texts()
    assert found == f"{len(metabolites)} metabolites in 127 features"
    assert changed.startswith(f"{metabolites['changed'].sum()} metabolites changed")
    expect(report.locator("#metabolite h3")).to_be_in_viewport()
    report.check("#metabolite-changed")
    expect(report.locator("#metabolite-table tbody tr")).to_have_count(int(metabolites["changed"].sum()))
    standard = report.locator("#standards button").last
    standard.click()
    expect(report.locator("#metabolite h3")).to_contain_text(standard.inner_text())


def test_a_metabolite_is_drawn_beside_its_isomers_with_its_ions_and_intensities(report):
    report.fill("#metabolite-search", "leucine")
    assert set(report.locator(".isomer b").all_inner_texts()) == {"L-Leucine", "L-Isoleucine"}
    drawings = report.locator(".isomer svg").all()
    assert drawings[0].inner_html() != drawings[1].inner_html()
    labels = drawings[0].locator("text").all_text_contents()
    assert sorted("".join(sorted(label)) for label in labels) == ["HN₂", "HO", "O"]
    expect(report.locator("#metabolite .intensities circle")).to_have_count(12)
    assert "-fold" not in report.inner_text("#metabolite")
    report.click("#metabolite summary")
    assert "-fold" in report.inner_text("#metabolite")
    ion = report.locator("#metabolite .link").last
    ion.click()
    expect(report.locator("#details h3")).to_contain_text(ion.inner_text())


@pytest.mark.parametrize(("table", "view"), [("#metabolite-table", "#metabolite"), ("#features", "#details")])
def test_a_click_shows_its_result_in_a_frame_as_small_as_galaxys(report, table, view):
    report.set_viewport_size({"width": 760, "height": 600})
    row = report.locator(f"{table} tbody tr").nth(1)
    row.evaluate("row => row.scrollIntoView({ block: 'end' })")
    expect(report.locator(view)).not_to_be_in_viewport()
    row.click()
    expect(report.locator(f"{view} h3")).to_be_in_viewport()


def test_awkward_names_stay_text(report, awkward_names):
    for name in awkward_names:
        report.fill("#metabolite-search", name)
        expect(report.locator("#metabolite h3")).to_have_text(name)
    assert report.locator("img:not(figure img), #answer b").count() == 0


def test_a_large_network_waits_until_it_is_seen_and_then_shows_what_was_chosen(page, study, tmp_path):
    html = (study / "report.html").read_text(encoding="utf-8")
    lone = "".join(f'{{"id":"lone{n}","role":"compound","x":{n},"y":0}},' for n in range(300))
    (tmp_path / "large.html").write_text(
        html.replace('"network":{"nodes":[', '"network":{"nodes":[' + lone), "utf-8"
    )
    page.goto((tmp_path / "large.html").as_uri())
    assert page.evaluate("graph === null")
    page.fill("#metabolite-search", "glutathione")
    ion = page.locator("#metabolite .link").first
    ion.click()
    expect(page.locator("#network canvas").first).to_be_visible()
    assert page.evaluate("graph.cy.$('.chosen').map((node) => node.id())") == [ion.inner_text()]
