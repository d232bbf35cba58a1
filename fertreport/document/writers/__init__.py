"""One module for each format, with a function `write(document, path)` for a prepared document."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from fertreport.document.model import Document
from fertreport.document.preparation import prepared

FORMATS = {
    "html": "HTML",
    "pdf": "PDF",
    "docx": "Word",
    "rtf": "RTF",
    "xlsx": "Excel",
    "tex": "LaTeX",
    "txt": "Text",
}


def write_document(document: Document, stem: Path, formats: Sequence[str]) -> Document:
    """Write `stem`.html, `stem`.pdf and so on. Returns the document as it was written."""
    document = prepared(document)
    stem.parent.mkdir(parents=True, exist_ok=True)
    for name in formats:
        import_module(f"{__name__}.{name}").write(document, stem.with_name(f"{stem.name}.{name}"))
    return document
