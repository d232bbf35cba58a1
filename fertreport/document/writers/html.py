"""HTML: one file that loads nothing from outside. The PDF is made from the same markup."""

from base64 import b64encode
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from markupsafe import Markup

from fertreport.document.drawing import figure_bytes
from fertreport.document.layout import PAGE_WIDTH, fitted_widths, set_cells, split_wide
from fertreport.document.model import Block, Document
from fertreport.document.preparation import prepared_blocks
from fertreport.document.table import Table
from fertreport.document.templates import render_page
from fertreport.document.wording import Wording
from fertreport.document.writers.shared.page import full_title, running_footer, title_of
from fertreport.document.writers.shared.paging import (
    TURNED_WIDTH,
    is_better_turned,
    placed,
    starts_short_block,
    stays_whole,
)
from fertreport.settings.report import ReportSettings


def write(document: Document, path: Path) -> None:
    path.write_text(markup(document), encoding="utf-8")


@lru_cache(maxsize=1)
def markup(document: Document) -> str:
    logo = _data_url("image/png", document.logo.png) if document.logo else ""
    say = Wording(document.look)
    return _render(
        "html/sheet.html" if document.compact else "html/report.html",
        document.look,
        document=document,
        logo_source=logo,
        full_title=full_title(document, say),
        page_footer=_css_content(running_footer(say)),
    )


def fragment(blocks: Sequence[Block], look: ReportSettings) -> str:
    """Blocks alone, for a page that has styles of its own, such as a notebook."""
    return _render("html/fragment.html", look, content=prepared_blocks(blocks, Wording(look)))


def _render(template: str, look: ReportSettings, **values: object) -> str:
    say = Wording(look)
    return render_page(
        template,
        look,
        **values,
        say=say,
        caption=lambda block: block.label,
        title_of=lambda block: title_of(block, say),
        continued=say("formats.continued"),
        kind=lambda block: type(block).__name__,
        starts_short_block=starts_short_block,
        placed=lambda blocks, compact=False: placed(blocks, look, compact),
        stays_whole=stays_whole,
        split_wide=split_wide,
        column_shares=_column_shares,
        set_cells=lambda table: set_cells(table, say.decimal_comma),
        figure_source=lambda figure: _data_url("image/svg+xml", figure_bytes(figure, look, "svg")),
    )


def _column_shares(table: Table) -> list[float]:
    widths = fitted_widths(table, TURNED_WIDTH if is_better_turned(table) else PAGE_WIDTH)
    return [width / sum(widths) for width in widths]


def _css_content(words: Sequence[str]) -> Markup:
    """The footer as CSS. Whatever is no letter goes by its number, so the wording cannot end the string."""
    counters = {"PAGE": "counter(page)", "NUMPAGES": "counter(pages)"}

    def quoted(word: str) -> str:
        return '"' + "".join(each if each.isalnum() else f"\\{ord(each):06x} " for each in word) + '"'

    return Markup(" ".join(counters.get(word) or quoted(word) for word in words) or "none")


def _data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
