"""HTML: one file that loads nothing from outside. The PDF is made from the same markup."""

from base64 import b64encode
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from fertreport.document.drawing import figure_bytes
from fertreport.document.layout import set_cells, split_wide
from fertreport.document.model import Block, Document, caption
from fertreport.document.templates import render_page
from fertreport.document.wording import Wording
from fertreport.settings.report import ReportSettings


def write(document: Document, path: Path) -> None:
    path.write_text(markup(document), encoding="utf-8")


@lru_cache(maxsize=1)
def markup(document: Document) -> str:
    logo = _data_url("image/png", document.logo.png) if document.logo else ""
    return _render("html/report.html", document.look, document=document, logo_source=logo)


def fragment(blocks: Sequence[Block], look: ReportSettings) -> str:
    """Blocks alone, for a page that has styles of its own, such as a notebook."""
    return _render("html/fragment.html", look, content=blocks)


def _render(template: str, look: ReportSettings, **values: object) -> str:
    return render_page(
        template,
        look,
        **values,
        caption=caption,
        continued=Wording(look)("formats.continued"),
        kind=lambda block: type(block).__name__,
        split_wide=split_wide,
        set_cells=lambda table: set_cells(table, look.decimal_comma),
        figure_source=lambda figure: _data_url("image/svg+xml", figure_bytes(figure, look, "svg")),
    )


def _data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
