import sys

import pytest


@pytest.fixture(autouse=True)
def no_pango(monkeypatch, tmp_path):
    """WeasyPrint fails on import, with an OSError, when it cannot load Pango."""
    (tmp_path / "weasyprint.py").write_text("raise OSError(\"cannot load library 'libpango-1.0-0'\")")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)


def test_the_other_formats_are_still_written(run, demo_study):
    done = run(demo_study, "--only", "rates", "--by", "", "--format", "html,pdf", "--quiet")
    assert done.status == 0
    assert "fertreport doctor" in done.stderr
    assert [path.name for path in done.out.glob("report.*")] == ["report.html"]
    assert "report.pdf" not in done.html("index")


def test_pdf_alone_is_an_error(run, demo_study):
    done = run(demo_study, "--format", "pdf")
    assert done.status == 2
    assert "libpango" in done.stderr
