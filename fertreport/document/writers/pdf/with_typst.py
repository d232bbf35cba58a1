"""PDF through Typst, which needs no library of the system and is many times faster than WeasyPrint."""

import json
import re
from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from jinja2 import Environment, TemplateError
from typst import Compiler, TypstError

from fertreport.document.drawing import drawing_of, figure_bytes
from fertreport.document.figure import Figure
from fertreport.document.fonts import installed_fonts
from fertreport.document.model import Document, Logo
from fertreport.document.table import Table
from fertreport.document.templates import TEMPLATES, blaming, code_environment
from fertreport.document.wording import Wording
from fertreport.document.writers.pdf.binding import bound
from fertreport.document.writers.pdf.typst_source import LOADING_WORDS, Code, TableCode, literal
from fertreport.document.writers.pdf.volumes import Volume, volumes_of
from fertreport.document.writers.shared.grid import grid_of
from fertreport.document.writers.shared.page import (
    INCH,
    Page,
    full_title,
    notes_under,
    running_footer,
    running_header,
    title_of,
)
from fertreport.document.writers.shared.paging import SHEET_PAGES, SHEET_SCALES, Placed, stays_whole

PAGE_COUNT = re.compile(rb"/Type\s*/Pages\s*/Count (\d+)")
# Typst keeps the work of this many runs in memory, in case it is asked for the same again.
RUNS_REMEMBERED = 10

Result = TypeVar("Result")
# A compiler forgets the files that it was handed in memory, so it serves once.
NewCompiler = Callable[[], Compiler]


@dataclass(frozen=True)
class Pagination:
    """Where a volume stands in the whole report. With no `pages`, it is the whole and Typst counts them."""

    is_first: bool = True
    before: int = 0
    pages: int | None = None
    section_pages: tuple[int, ...] | None = None


def pdf_of(document: Document) -> bytes:
    volumes = volumes_of(document)
    if len(volumes) > 1:
        paginated = zip(volumes, _paginations(document, volumes), strict=True)
        return bound(_Source(document, volume, pagination).run(_pdf) for volume, pagination in paginated)
    for scale in SHEET_SCALES:
        pdf = _Source(document, volumes[0], Pagination(), scale).run(_pdf)
        if not document.compact or max(map(int, PAGE_COUNT.findall(pdf))) <= SHEET_PAGES:
            break
    return pdf


def _paginations(document: Document, volumes: list[Volume]) -> list[Pagination]:
    """Lays each volume out once, only to count its pages."""
    befores, section_pages = [0], list[int]()
    for volume in volumes:
        trial = Pagination(volume is volumes[0], pages=0, section_pages=(0,) * len(document.sections))
        starts, pages = _Source(document, volume, trial).run(_landmarks)
        section_pages += (befores[-1] + page for page in starts)
        befores.append(befores[-1] + pages)
    return [Pagination(not before, before, befores[-1], tuple(section_pages)) for before in befores[:-1]]


def _landmarks(compiler: NewCompiler) -> tuple[list[int], int]:
    """The pages on which sections start, and the number of pages."""
    starts, pages = json.loads(compiler().query("<landmarks>", field="value", one=True))
    return starts, pages


def _pdf(compiler: NewCompiler) -> bytes:
    try:
        pdf = compiler().compile(format="pdf", pdf_standards=["ua-1"])
    except TypstError:
        # PDF/UA allows no letter that the fonts lack, for one. The file is still tagged.
        pdf = compiler().compile(format="pdf")
    assert isinstance(pdf, bytes)
    return pdf


def _compiler(files: Any, folder: Path) -> Compiler:
    """`files` holds texts by name, which the library takes although its annotations do not say so."""
    return Compiler(files, folder, installed_fonts())


def _free_memory() -> None:
    for _ in range(RUNS_REMEMBERED + 1):
        _compiler({"main.typ": b""}, TEMPLATES).compile(format="svg")


def _in_svg(logo: Logo) -> bytes:
    """A file that is handed to Typst in memory must be text."""
    size = f'width="{logo.width * INCH:.2f}" height="{logo.height * INCH:.2f}"'
    picture = f'<image {size} href="data:image/png;base64,{b64encode(logo.png).decode()}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{picture}</svg>'.encode()


@cache
def _environment(own_templates: Path | None) -> Environment:
    environment = code_environment(own_templates, literal)
    environment.filters = environment.filters | {"code": Code}
    return environment


class _Source:
    """One volume as Typst's code, with its pictures. A template can read only its own folder besides."""

    def __init__(self, document: Document, volume: Volume, pagination: Pagination, scale: float = 1) -> None:
        self._document, self._volume, self._pagination, self._scale = document, volume, pagination, scale
        self._page, self._say = Page.of(document.look), Wording(document.look)
        self._files = {"logo.svg": _in_svg(document.logo)} if document.logo else {}

    def run(self, task: Callable[[NewCompiler], Result]) -> Result:
        name = "typst/sheet.typ" if self._document.compact else "typst/report.typ"
        with blaming(self._document.look, name):
            code = self._filled_in(name)
            if word := LOADING_WORDS.search(code):
                raise TemplateError(f'the word "{word[0]}" is not allowed, since it could load other code')
            try:
                files = {"main.typ": code.encode(), **self._files}
                return task(lambda: _compiler(files, self._folder()))
            except TypstError as error:
                raise TemplateError(error.message) from error
            finally:
                if not self._document.compact:
                    _free_memory()

    def _folder(self) -> Path:
        """Left to itself, Typst would read the working folder."""
        own = self._document.look.templates
        return own / "typst" if own and (own / "typst").is_dir() else TEMPLATES / "typst"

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
            volume=self._volume,
            pagination=self._pagination,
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
