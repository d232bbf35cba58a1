"""The HTML in Chromium, at desktop and phone widths."""

import pytest
from playwright.sync_api import sync_playwright

from fertreport.cli.main import main
from fertreport.studies.simulation.demo_survey import demo_survey
from tests.support import CHROMIUM_FLAGS, program

LIVELY = '<img src=x onerror="document.title=1"> {{ 7*7 }}'
NAMES = {1: LIVELY, 2: "Provence-Alpes-Côte d’Azur et départements limitrophes, उत्तर प्रदेश"}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"), args=CHROMIUM_FLAGS)


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    women, path = demo_survey(clusters_per_stratum=6), tmp_path_factory.mktemp("survey") / "women.csv"
    women.assign(area=women.v025.map(NAMES)).to_csv(path, index=False)
    return path


# A style changes no word, so one chapter is enough for the second.
@pytest.fixture(scope="module", params=["journal", "sas --only rates"], ids=["journal", "sas"])
def out(request, survey, tmp_path_factory):
    out = tmp_path_factory.mktemp("html") / "out"
    arguments = f"--by area --format html --validate off --jobs 1 --quiet --style {request.param}".split()
    assert main(["run", str(survey), *arguments, "--out", str(out)]) == 0
    return out


def test_pages_fit_the_screen_and_load_nothing(browser, out):
    page = browser.new_page()
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    pages = sorted(out.rglob("*.html"))
    assert len(pages) == 4
    for path in pages:
        page.goto(path.as_uri())
        for width in (1280, 375):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0 && image.alt)")
        assert page.evaluate("document.querySelectorAll('th:not([scope])').length") == 0
        assert not {"nan", "None", "inf", "-0.00", "−0.00", "v025"} & set(
            page.evaluate("document.body.innerText").split()
        )
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri() for path in pages]


def test_names_stay_text_and_every_link_leads_somewhere(browser, out):
    page = browser.new_page()
    page.goto((out / "index.html").as_uri())
    assert LIVELY in page.inner_text("body")
    links = page.eval_on_selector_all("a", "links => links.map(link => link.href)")
    files = {path.as_uri() for path in out.rglob("*.*") if "figures" not in path.parts} - {page.url}
    assert {url for url in files if not url.endswith(".json")} <= set(links) <= files
    page.goto((out / "report.html").as_uri())
    assert LIVELY in page.evaluate("[...document.querySelectorAll('tbody th')].map(head => head.textContent)")
    assert page.evaluate("[...document.links].every(link => document.querySelector(link.hash))")
