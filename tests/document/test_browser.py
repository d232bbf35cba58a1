"""The HTML in Chromium, at desktop and phone widths."""

import pytest
from playwright.sync_api import sync_playwright

from fertreport.cli.main import main
from fertreport.studies.simulation.demo_survey import demo_survey
from tests.support import program

LIVELY = '<img src=x onerror="document.title=1"> {{ 7*7 }}'
NAMES = {1: LIVELY, 2: "Provence-Alpes-Côte d’Azur et départements limitrophes, उत्तर प्रदेश"}
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"), args=FLAGS)


@pytest.fixture(scope="module", params=["journal", "sas"])
def out(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("html")
    women = demo_survey(clusters_per_stratum=10)
    women.assign(area=women.v025.map(NAMES)).to_csv(folder / "women.csv", index=False)
    arguments = f"--by area --format html --validate off --quiet --style {request.param}".split()
    assert main(["run", str(folder / "women.csv"), *arguments, "--out", str(folder / "out")]) == 0
    return folder / "out"


@pytest.mark.parametrize("width", [1280, 375])
def test_pages_fit_the_screen_and_load_nothing(browser, out, width):
    page = browser.new_page(viewport={"width": width, "height": 800})
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    pages = sorted(out.rglob("*.html"))
    assert len(pages) == 4
    for path in pages:
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0 && image.alt)")
        assert page.locator("th:not([scope])").count() == 0
        assert not {"nan", "None", "inf", "-0.00", "−0.00", "v025"} & set(page.inner_text("body").split())
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri() for path in pages]


def test_names_stay_text_and_every_link_leads_somewhere(browser, out):
    page = browser.new_page()
    page.goto((out / "index.html").as_uri())
    assert LIVELY in page.inner_text("body")
    links = page.eval_on_selector_all("a", "links => links.map(link => link.href)")
    assert set(links) == {path.as_uri() for path in out.rglob("*.*") if "figures" not in path.parts} - {
        page.url
    }
    page.goto((out / "report.html").as_uri())
    assert LIVELY in page.locator("tbody th").all_inner_texts()
    assert page.evaluate("[...document.links].every(link => document.querySelector(link.hash))")
