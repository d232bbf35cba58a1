"""A caution reaches every place where someone meets the numbers."""

import json

import pytest
from lxml import html

import fertreport
from fertreport.cli.main import main


@pytest.fixture(scope="module")
def mothers_only():
    women = fertreport.demo_survey(clusters_per_stratum=8)
    return women[women.v201 > 0]


def test_it_is_on_the_terminal_every_title_page_and_the_manifest(mothers_only, run, tmp_path, capsys):
    mothers_only.to_csv(tmp_path / "women.csv", index=False)
    done = run(tmp_path / "women.csv", "--only", "rates", "--by", "v025", "--format", "html", "--quiet")
    caution, *_ = json.loads((done.out / "manifest.json").read_bytes())["cautions"]
    assert f"Caution: {caution}" in done.stderr

    sheets = tmp_path / "sheets"
    assert (
        main(
            [
                "render",
                str(done.out),
                "--out",
                str(sheets),
                "--set",
                "report.kind=factsheet",
                "--quiet",
                "--jobs",
                "1",
            ]
        )
        == 0
    )
    assert caution in capsys.readouterr().err
    pages = [*done.out.rglob("*.html"), *sheets.rglob("*.html")]
    assert len(pages) == 8
    for page in pages:
        text = html.fromstring(page.read_text(encoding="utf-8")).body.text_content()
        assert text.index(caution) < text.index("not checked against R")


def test_it_is_in_the_api(mothers_only, tmp_path):
    survey = fertreport.read_survey(mothers_only, by=[])
    rates = fertreport.estimate_rates(survey)
    done = fertreport.run(survey, out=tmp_path, only="rates", formats="csv", validate="off", quiet=True)
    assert survey.cautions == rates.cautions == done.cautions != ()
    assert survey.cautions[0] in " ".join(rates.summary().split())
