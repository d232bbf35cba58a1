"""A report as a word processor holds it: styled paragraphs and tables. Word and RTF spell the same flow."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from fertreport.document.drawing import figure_bytes
from fertreport.document.figure import Figure
from fertreport.document.model import Block, Bullets, Document, Facts, Heading, Paragraph, caption
from fertreport.document.table import Table
from fertreport.document.wording import Wording
from fertreport.document.writers.shared.grid import Grid, GridCell, GridRow, grids
from fertreport.document.writers.shared.page import (
    INCH,
    Page,
    notes_under,
    running_footer,
    running_header,
    starts_page,
)
from fertreport.document.writers.shared.styles import CELL_MARGIN, styles_of

DEVANAGARI = re.compile("([\u0900-\u097f][\u0900-\u097f\u200c\u200d]*)")


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Tab: ...


@dataclass(frozen=True)
class Field:
    """A value that the word processor works out, such as PAGE."""

    instruction: str


@dataclass(frozen=True)
class Picture:
    png: bytes
    width: float
    height: float
    alt: str


Run = str | Strong | Tab | Field | Picture


@dataclass(frozen=True, slots=True)
class Para:
    """`link` names the `bookmark` of another paragraph. Indents are in points."""

    style: str
    runs: tuple[Run, ...] = ()
    new_page: bool = False
    keep_with_next: bool = False
    align: Literal["", "left", "center"] = ""
    left_indent: float = 0
    right_indent: float = 0
    bookmark: str = ""
    link: str = ""


@dataclass(frozen=True)
class FlowCell:
    para: Para
    column: int
    span: int
    fill: str | None


@dataclass(frozen=True)
class FlowRow:
    cells: list[FlowCell]
    is_header: bool
    rules: dict[str, float]


@dataclass(frozen=True)
class FlowTable:
    title: str
    widths: list[float]
    rows: list[FlowRow]


def twips(points: float) -> int:
    return round(20 * points)


def by_script(text: str) -> Iterator[tuple[str, bool]]:
    """Stretches of the text, and whether each is in Devanagari, which has its own font."""
    return ((part, at % 2 == 1) for at, part in enumerate(DEVANAGARI.split(text)) if part)


class Flow:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.page = Page.of(document.look)
        self.styles = styles_of(self.page)
        self._say = Wording(document.look)

    @property
    def header(self) -> Para:
        left, right = running_header(self.document)
        return Para("header", (left, Tab(), right))

    @property
    def footer(self) -> Para:
        words = running_footer(self._say)
        return Para("footer", tuple(Field(w) if w in ("PAGE", "NUMPAGES") else w for w in words))

    def body(self) -> list[Para | FlowTable]:
        document = self.document
        first, *front = self._front()
        items: list[Para | FlowTable] = [*self._title_page(), replace(first, new_page=True), *front]
        for section in document.sections:
            new_page = starts_page(document, section)
            items.append(
                Para("heading 1", (section.heading,), new_page, bookmark=f"section_{section.number}")
            )
            items += (item for block in section.blocks for item in self._block(block))
        # Neither format may end with a table.
        return [*items, Para("Note")] if isinstance(items[-1], FlowTable) else items

    def _title_page(self) -> Iterator[Para]:
        document = self.document
        if logo := document.logo:
            alt = self._say("formats.logo", organisation=document.organisation)
            yield Para("Cover", (Picture(logo.png, logo.width * INCH, logo.height * INCH, alt),))
        yield Para("Organisation" if logo else "Cover", (document.organisation,))
        yield Para("Title", (document.title,))
        yield Para("Subtitle", (document.subtitle,))
        yield from _facts(document.facts)
        yield Para("Verdict Alert" if document.alert else "Verdict", (document.verdict,))

    def _front(self) -> Iterator[Para]:
        if self.document.findings:
            yield Para("Front Heading", (self._say("formats.findings"),))
            yield from (Para("List Bullet", (finding,)) for finding in self.document.findings)
        yield Para("Front Heading", (self._say("formats.contents"),))
        for section in self.document.sections:
            target = f"section_{section.number}"
            yield Para("toc 1", (section.heading, Tab(), Field(f"PAGEREF {target} \\h")), link=target)

    def _block(self, block: Block) -> Iterator[Para | FlowTable]:
        match block:
            case Heading():
                yield Para("heading 2", (block.text,))
            case Paragraph():
                yield Para("Body Text", (block.text,))
            case Bullets():
                yield from (Para("List Bullet", (item,)) for item in block.items)
            case Facts():
                yield from _facts(block.items)
            case Figure():
                png = figure_bytes(block, self.document.look, "png")
                picture = Picture(png, *self.page.figure_size(png), block.alt)
                yield from _captioned(block, Para("Figure", (picture,)))
            case Table():
                for grid in grids(block, self.document.look.decimal_comma):
                    yield from _captioned(grid.table, self._table(grid))

    def _table(self, grid: Grid) -> FlowTable:
        theme, scale = self.page.theme, self.page.text_width / sum(grid.widths)
        rows = [
            FlowRow(
                [
                    FlowCell(
                        self._cell(grid, row, cell, scale, keep),
                        cell.column,
                        cell.span,
                        theme.header_fill if row.is_shaded(cell) else None,
                    )
                    for cell in row.cells
                ],
                row.is_header,
                grid.rules(at, theme),
            )
            for at, (row, keep) in enumerate(zip(grid.rows, grid.kept_with_next(), strict=True))
        ]
        return FlowTable(f"{caption(grid.table)} {grid.table.title}", [w * scale for w in grid.widths], rows)

    def _cell(self, grid: Grid, row: GridRow, cell: GridCell, scale: float, keep: bool) -> Para:
        runs, digit = (Strong(cell.text) if row.kind == "total" else cell.text,), self.page.digit
        if row.is_header:
            style = "Table Spanner" if row.kind == "spanners" and cell.text else "Table Head"
            return Para(style, runs, keep_with_next=keep, align="left" if cell.left else "")
        if cell.left:
            style = (
                "Table Subheading"
                if row.kind == "heading"
                else "Table Text"
                if cell.column
                else "Table Label"
            )
            return Para(style, runs, keep_with_next=keep, left_indent=cell.before * digit)
        if not cell.number:
            return Para("Table Text", runs, keep_with_next=keep, align="center")
        # An indent and not a decimal tab, which would look for the decimal mark of the reader's computer.
        padded = (cell.before + grid.face.width(cell.text) + cell.after) * digit
        spare = max(grid.width(cell) * scale - 2 * CELL_MARGIN - padded, 0)
        return Para("Table Number", runs, keep_with_next=keep, right_indent=spare / 2 + cell.after * digit)


def _facts(items: Iterable[tuple[str, str]]) -> Iterator[Para]:
    return (Para("Fact", (Strong(label), Tab(), text)) for label, text in items)


def _captioned(block: Table | Figure, content: Para | FlowTable) -> Iterator[Para | FlowTable]:
    yield Para("caption", (Strong(caption(block)), f"  {block.title}"))
    yield content
    notes = notes_under(block)
    yield from (Para("Note", (note,), keep_with_next=at < len(notes)) for at, note in enumerate(notes, 1))
