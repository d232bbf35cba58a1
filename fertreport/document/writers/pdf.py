"""PDF through WeasyPrint: tagged, bookmarked, with embedded fonts and vector figures."""

from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

from fertreport.document.model import Document
from fertreport.document.writers.html import markup


def write(document: Document, path: Path) -> None:
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher

    page = HTML(string=markup(document), url_fetcher=URLFetcher(allowed_protocols={"data"}))
    page.write_pdf(path, pdf_variant="pdf/ua-1")


def pango_problem() -> str | None:
    """Why PDF cannot be written here, if it cannot."""
    try:
        with redirect_stdout(StringIO()):
            import weasyprint  # noqa: F401
    except (ImportError, OSError) as error:
        return str(error).splitlines()[0][:200]
    return None
