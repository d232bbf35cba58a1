"""HTML: one file that loads nothing from outside. The PDF is made from the same markup."""

from base64 import b64encode
from functools import lru_cache
from pathlib import Path

from fertreport.document.drawing import figure_bytes
from fertreport.document.layout import set_cells, split_wide
from fertreport.document.model import Document, caption
from fertreport.document.templates import render_page


def write(document: Document, path: Path) -> None:
    path.write_text(markup(document), encoding="utf-8")


@lru_cache(maxsize=1)
def markup(document: Document) -> str:
    look = document.look
    return render_page(
        "html/report.html",
        look,
        document=document,
        logo_source=_data_url("image/png", document.logo.png) if document.logo else "",
        caption=caption,
        kind=lambda block: type(block).__name__,
        split_wide=split_wide,
        set_cells=lambda table: set_cells(table, look.decimal_comma),
        figure_source=lambda figure: _data_url("image/svg+xml", figure_bytes(figure, look, "svg")),
    )


def _data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
