"""HTML: one file that loads nothing from outside. The PDF is made from the same markup."""

from base64 import b64encode
from functools import lru_cache
from pathlib import Path

from fertreport.document.drawing import figure_bytes
from fertreport.document.figure import Figure
from fertreport.document.layout import set_cells, split_wide
from fertreport.document.model import Document, caption
from fertreport.document.templates import html_environment
from fertreport.settings.report import ReportSettings


def write(document: Document, path: Path) -> None:
    path.write_text(markup(document), encoding="utf-8")


@lru_cache(maxsize=1)
def markup(document: Document) -> str:
    look = document.look
    return (
        html_environment(look)
        .get_template("html/report.html")
        .render(
            document=document,
            look=look,
            caption=caption,
            kind=lambda block: type(block).__name__,
            split_wide=split_wide,
            set_cells=lambda table: set_cells(table, look.decimal_comma),
            figure_source=lambda figure: _data_url(figure, look),
        )
    )


def _data_url(figure: Figure, look: ReportSettings) -> str:
    return "data:image/svg+xml;base64," + b64encode(figure_bytes(figure, look)).decode()
