"""`index.html` in Chromium, with JavaScript and without."""

import pytest
from playwright.sync_api import sync_playwright

import fertreport
from tests.support import CHROMIUM_FLAGS, program

AREAS = {1: "Zone 10", 2: "Équateur", 3: "zone 2", 4: "</script><b>Coast", 5: "Zone 10"}


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    women = fertreport.demo_survey(clusters_per_stratum=16)
    women["area"] = women.v024.map(AREAS).where(women.index >= 20, "Hamlet")
    out = tmp_path_factory.mktemp("index") / "out"
    return fertreport.run(
        women, out=out, by="area", only="rates", formats="txt", validate="off", jobs=1, quiet=True
    )


@pytest.fixture(scope="module")
def visit(done):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), args=CHROMIUM_FLAGS)

        def open_page(**options):
            page = browser.new_page(**options)
            page.goto((done.out / "index.html").as_uri())
            return page

        yield open_page


def names(page):
    return page.locator("tbody tr:visible th").all_inner_texts()


def test_the_page_is_whole_without_javascript(done, visit):
    page = visit(java_script_enabled=False)
    rows = done.to_frame().query("measure == 'tfr' and method == 'ratio'").set_index("group")
    assert page.inner_text(".headline .value") == f"{rows.estimate['Total']:.2f}"
    assert page.inner_text(".verdict") == done.verdict
    zone = rows.loc["Zone 10"]
    cells = page.locator("tr[data-name='Zone 10'] td").all_inner_texts()
    assert cells[:2] == [f"{zone.estimate:.2f}", f"{zone.lower:.2f} to {zone.upper:.2f}"]
    assert page.locator("tr[data-name='Hamlet'] td").all_inner_texts()[:2] == ["*", ""]
    assert "An asterisk replaces" in page.inner_text("main")
    assert not page.locator("input").is_visible()


def test_sorting_leaves_a_withheld_rate_last(visit):
    page = visit()
    for descending in (False, True):
        page.click("th[data-sort=value] button")
        *rates, last = page.locator("tbody td:nth-of-type(1)").all_inner_texts()
        assert rates == sorted(rates, key=lambda text: float(text.strip("()")), reverse=descending)
        assert last == "*"
    page.click("th[data-sort=name] button")
    assert names(page) == ["</script><b>Coast", "Équateur", "Hamlet", "Zone 2", "Zone 10"]


def test_searching_ignores_case_and_accents_on_a_phone(visit):
    page = visit(viewport={"width": 360, "height": 740})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate("document.querySelector('table').offsetWidth") <= 360
    page.fill("input", "EQUA")
    assert names(page) == ["Équateur"]
    page.fill("input", "nowhere")
    assert page.locator("#no-match").is_visible()
