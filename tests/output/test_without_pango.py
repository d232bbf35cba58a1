import sys

import pytest

from fertreport.document.writers.pdf import engine_note
from fertreport.settings.report import ReportSettings

pytestmark = pytest.mark.own_workers


@pytest.fixture(autouse=True)
def no_pango(monkeypatch, tmp_path):
    """WeasyPrint fails on import, with an OSError, when it cannot load Pango."""
    (tmp_path / "weasyprint.py").write_text("raise OSError(\"cannot load library 'libpango-1.0-0'\")")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)


def test_typst_takes_over_with_a_note(run, demo_study):
    done = run(demo_study, "--only", "rates", "--by", "", "--format", "html,pdf", "--quiet")
    assert done.status == 0
    assert all(words in done.stderr for words in ("Typst writes the PDF", "libpango", "fertreport doctor"))
    assert b"Typst" in (done.out / "report.pdf").read_bytes()
    assert "report.pdf" in done.html("index")


def test_typst_by_choice_needs_no_note():
    assert engine_note(ReportSettings(pdf_engine="typst")) is None


def test_an_office_learns_that_its_css_does_not_reach_the_pdf(tmp_path):
    (tmp_path / "house.css").write_text("h1 { color: red }")
    assert "does not read CSS" in engine_note(ReportSettings(templates=tmp_path))
