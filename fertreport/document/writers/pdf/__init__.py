"""PDF, tagged and bookmarked, with embedded fonts and vector figures, from either of two engines."""

from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

from fertreport.document.model import Document
from fertreport.settings.report import ReportSettings


def write(document: Document, path: Path) -> None:
    # Each is imported only here, since WeasyPrint is slow to load and may not load at all.
    if engine_for(document.look) == "typst":
        from fertreport.document.writers.pdf.with_typst import pdf_of
    else:
        from fertreport.document.writers.pdf.with_weasyprint import pdf_of
    path.write_bytes(pdf_of(document))


def engine_for(look: ReportSettings) -> str:
    """The engine that was asked for, or Typst where WeasyPrint cannot load."""
    return "typst" if look.pdf_engine == "typst" or pango_problem() else "weasyprint"


def engine_note(look: ReportSettings) -> str | None:
    """What the user should know about the engine that will write this report's PDF."""
    if engine_for(look) != "typst":
        return None
    notes = []
    if look.pdf_engine != "typst":
        notes.append(
            f"Typst writes the PDF, because WeasyPrint cannot load its Pango library ({pango_problem()}). "
            'Set report.pdf_engine = "typst" to choose it, or run "fertreport doctor" to install Pango.'
        )
    if look.templates and any(look.templates.glob("*.css")):
        notes.append("Typst does not read CSS, so your style sheets change the HTML and not the PDF.")
    return " ".join(notes) or None


def pango_problem() -> str | None:
    """Why WeasyPrint cannot load here, if it cannot."""
    try:
        with redirect_stdout(StringIO()):
            import weasyprint  # noqa: F401
    except (ImportError, OSError) as error:
        return (str(error).splitlines() or [type(error).__name__])[0].partition(". ")[0][:200]
    return None
