import json
import re
import subprocess

import pytest
from PIL import Image

from fertreport.studies.simulation.population import REGIONS
from tests.support import program


@pytest.fixture
def study(demo_study, tmp_path):
    def write(report, files=()):
        for name, text in dict(files).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        survey = demo_study.with_name("made-up-survey.dta")
        text = f'organisation = "Office <b>"\nby = []\n[survey]\nfile = "{survey}"\n[report]\n{report}'
        (tmp_path / "study.toml").write_text(text)
        return tmp_path / "study.toml"

    return write


def test_the_house_style_reaches_the_page(run, study, tmp_path):
    Image.new("CMYK", (900, 300)).save(tmp_path / "logo.jpg")
    path = study(
        """logo = "logo.jpg"
        authors = ["Fertility Unit", "Sampling Unit"]
        date = 2025-03-01
        page_size = "letter"
        accent = "#00558C"
        decimal_comma = true
        templates = "own"
        chapters = ["rates"]""",
        {
            "own/office.css": "h2 > a { color: red }",
            "own/wording/rates.toml": 'heading = "Fécondité"',
            "own/html/report.html": '{% extends "fertreport/html/report.html" %}'
            "{% block body %}{{ super() }}<p>Our footer</p>{% endblock %}",
        },
    )
    done = run(path, "--format", "html,pdf", "--style", "sas")
    page = done.html()
    for text in ("Office &lt;b&gt;", "Fertility Unit, Sampling Unit", "1 March 2025", "#00558C", "#EDF2F9"):
        assert text in page
    for text in ('class="logo"', "h2 > a { color: red }", "1. Fécondité", "Our footer"):
        assert text in page
    assert f">{done.value('tfr', 'ratio'):.2f}<".replace(".", ",") in page
    assert {row["analysis"] for row in done.results} == {"rates"}
    about = subprocess.run(
        [program("pdfinfo"), done.out / "report.pdf"], capture_output=True, text=True
    ).stdout
    assert "(letter)" in about
    assert re.search(r"Tagged: +yes", about)
    with Image.open(done.out / "figures/report/figure-1-1.png") as figure:
        assert round(figure.info["dpi"][0]) == 300
    assert (done.out / "figures/report/figure-1-1.svg").read_text().count("<svg") == 1


@pytest.mark.parametrize(
    ("report", "files", "said"),
    [
        ('accent = "red; } body { display: none"', {}, "hexadecimal"),
        ('logo = "logo.png"', {"logo.png": "text"}, "cannot be read"),
        ('chapters = ["rate"]', {}, 'Did you mean "rates"'),
        ('templates = "absent"', {}, "no such folder"),
        ('templates = "own"', {"own/html/page.html": "\n{% if %}"}, "html/page.html, line 2"),
        ('templates = "own"', {"own/wording/rates.toml": 'intro = "{{ nothing }}"'}, "wording rates.intro"),
    ],
)
def test_a_bad_house_style_is_a_clear_error(run, study, report, files, said):
    done = run(study(report, files), "--only", "rates", "--format", "html")
    assert done.status == 2
    assert said in done.stderr


def square(name, x):
    ring = [[x, 10], [x + 1, 10], [x + 1, 11], [x, 11], [x, 10]]
    return {"properties": {"id": x, "NAME_1": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}


def test_a_map_lists_what_does_not_match(run, study):
    names = [REGIONS[0].name.upper(), "Cote d'Emeraude", REGIONS[2].name, REGIONS[4].name, "Atlantis"]
    regions = json.dumps({"type": "FeatureCollection", "features": list(map(square, names, range(5)))})
    path = study('map = "map.json"\n[limits]\nwoman_years = [0, 0]', {"map.json": regions})
    done = run(path, "--by", "v024", "--only", "rates", "--format", "html")
    for text in (done.stderr, done.html()):
        assert f"not on the map: {REGIONS[1].name}." in text
        assert "match no group: Atlantis." in text
    assert "No estimate" in (done.out / "figures/report/figure-1-3.svg").read_text()


@pytest.mark.parametrize("text", ["", "[1]", '{"features": []}', '{"geometry": {"type": "Polygon"}}'])
def test_a_bad_map_is_a_clear_error(run, study, text):
    done = run(study('map = "map.json"', {"map.json": text}), "--by", "v024", "--only", "rates")
    assert done.status == 2
    assert "GeoJSON" in done.stderr
