"""PDF through Typst, which needs no library of the system and is many times faster than WeasyPrint."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, TemplateError
from typst import Compiler, TypstError

from fertreport.document.drawing import drawing_of, figure_bytes
from fertreport.document.figure import Figure
from fertreport.document.fonts import installed_fonts
from fertreport.document.model import Document
from fertreport.document.table import Table
from fertreport.document.templates import blaming, code_environment
from fertreport.document.wording import Wording
from fertreport.document.writers.pdf.typst_source import LOADING_WORDS, Code, TableCode, literal
from fertreport.document.writers.shared.grid import grid_of
from fertreport.document.writers.shared.page import (
    Page,
    full_title,
    notes_under,
    running_footer,
    running_header,
    title_of,
)
from fertreport.document.writers.shared.paging import SHEET_PAGES, SHEET_SCALES, Placed, placed, stays_whole

PAGE_COUNT = re.compile(rb"/Type\s*/Pages\s*/Count (\d+)")


def pdf_of(document: Document) -> bytes:
    for scale in SHEET_SCALES:
        pdf = _Source(document, scale).compiled()
        if not document.compact or _page_count(pdf) <= SHEET_PAGES:
            break
    return pdf


def _page_count(pdf: bytes) -> int:
    return max(map(int, PAGE_COUNT.findall(pdf)))


@cache
def _environment(own_templates: Path | None) -> Environment:
    environment = code_environment(own_templates, literal)
    environment.filters = environment.filters | {"code": Code}
    return environment


class _Source:
    """Typst is handed its files in memory, so there is no folder that a template could read."""

    def __init__(self, document: Document, scale: float) -> None:
        self._document, self._scale = document, scale
        self._page, self._say = Page.of(document.look), Wording(document.look)
        self._files = {"logo.png": document.logo.png} if document.logo else {}

    def compiled(self) -> bytes:
        name = "typst/sheet.typ" if self._document.compact else "typst/report.typ"
        with blaming(self._document.look, name):
            code = self._filled_in(name)
            if word := LOADING_WORDS.search(code):
                raise TemplateError(f'the word "{word[0]}" is not allowed, since it could load other code')
            try:
                return _compiled({"main.typ": code.encode(), **self._files})
            except TypstError as error:
                raise TemplateError(error.message) from error

    def _filled_in(self, name: str) -> str:
        document, say = self._document, self._say
        template = _environment(document.look.templates).get_template(name)
        return template.render(
            document=document,
            page=self._page,
            theme=self._page.theme,
            say=say,
            scale=self._scale,
            full_title=full_title(document, say),
            header=running_header(document),
            footer=running_footer(say),
            kind=lambda block: type(block).__name__,
            placed=lambda blocks: placed(blocks, document.look, document.compact),
            stays_whole=stays_whole,
            title_of=lambda block: title_of(block, say),
            notes_under=notes_under,
            table_arguments=self._table_arguments,
            figure_file=self._figure_file,
            drawing_of=lambda figure: drawing_of(figure, document.look),
        )

    def _table_arguments(self, table: Table, place: Placed) -> Code:
        page = self._page
        width = page.height - 2 * page.side_margin if place.turned else page.text_width
        grid = grid_of(table, self._say.decimal_comma, place.width / self._scale)
        return TableCode(grid, page, width / self._scale).arguments()

    def _figure_file(self, figure: Figure) -> str:
        name = f"{figure.anchor}.svg"
        self._files[name] = figure_bytes(figure, self._document.look, "svg")
        return name


def _compiled(files: Any) -> bytes:
    compiler = Compiler(files, font_paths=installed_fonts())
    try:
        pdf = compiler.compile(format="pdf", pdf_standards=["ua-1"])
    except TypstError:
        # PDF/UA allows no letter that the fonts lack, for one. The file is still tagged.
        pdf = compiler.compile(format="pdf")
    assert isinstance(pdf, bytes)
    return pdf
