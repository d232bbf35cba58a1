"""A report as a word processor holds it: styled paragraphs and tables. Word and RTF spell the same flow."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from fertreport.document.drawing import figure_bytes
from fertreport.document.figure import Figure
from fertreport.document.model import Block, Bullets, Document, Facts, Heading, Logo, Paragraph
from fertreport.document.table import Table
from fertreport.document.wording import Wording
from fertreport.document.writers.shared.grid import LIGHT_RULE, Grid, GridCell, GridRow, grids
from fertreport.document.writers.shared.page import (
    INCH,
    SHEET_LOGO_SCALE,
    Page,
    caption_of,
    cautions_heading,
    notes_under,
    running_footer,
    running_header,
    side_by_side,
    starts_page,
    title_of,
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
        self.say = Wording(document.look)

    @property
    def header(self) -> Para:
        left, right = running_header(self.document)
        return Para("header", (left, Tab(), right))

    @property
    def footer(self) -> Para:
        words = running_footer(self.say)
        return Para("footer", tuple(Field(w) if w in ("PAGE", "NUMPAGES") else w for w in words))

    def body(self) -> list[Para | FlowTable]:
        document = self.document
        items: list[Para | FlowTable] = list(self._sheet_top() if document.compact else self._front())
        for section in document.sections:
            if section.heading and document.compact:
                items.append(Para("heading 2", (section.heading,)))
            elif section.heading:
                new_page, bookmark = starts_page(document, section), f"section_{section.number}"
                items.append(Para("heading 1", (section.heading,), new_page, bookmark=bookmark))
            for row in side_by_side(section.blocks):
                items += self._block(row[0]) if len(row) == 1 else self._pair(row)
        if document.compact:
            items.append(Para("Verdict Alert" if document.alert else "Sheet Verdict", (document.verdict,)))
        # Neither format may end with a table.
        return [*items, Para("Note")] if isinstance(items[-1], FlowTable) else items

    def _front(self) -> Iterator[Para | FlowTable]:
        document = self.document
        if document.logo:
            yield Para("Cover", (self._logo(document.logo),))
        yield Para("Organisation" if document.logo else "Cover", (document.organisation,))
        yield Para("Title", (document.title,))
        yield Para("Subtitle", (document.subtitle,))
        yield from _facts(document.facts)
        yield from self._cautions()
        yield Para("Verdict Alert" if document.alert else "Verdict", (document.verdict,))
        if document.has_findings:
            yield Para("Front Heading", (self.say("formats.findings"),), new_page=True)
            yield from self._findings()
        yield Para("Front Heading", (self.say("formats.contents"),), new_page=not document.has_findings)
        for section in document.sections:
            target = f"section_{section.number}"
            yield Para("toc 1", (section.heading, Tab(), Field(f"PAGEREF {target} \\h")), link=target)

    def _sheet_top(self) -> Iterator[Para | FlowTable]:
        document = self.document
        if document.logo:
            yield Para("Normal", (self._logo(document.logo, SHEET_LOGO_SCALE),))
        if document.organisation:
            yield Para("Sheet Subtitle", (document.organisation,))
        yield Para("Sheet Title", (document.title,))
        yield Para("Sheet Subtitle", (document.subtitle,))
        yield from _facts(document.facts)
        yield from self._cautions()
        yield Para("Note")
        yield from self._findings()

    def _logo(self, logo: Logo, scale: float = 1) -> Picture:
        alt = self.say("formats.logo", organisation=self.document.organisation)
        return Picture(logo.png, logo.width * scale * INCH, logo.height * scale * INCH, alt)

    def _cautions(self) -> Iterator[Para]:
        """Paragraphs of one style that follow one another share a box."""
        if self.document.cautions:
            yield Para("Normal")
            yield Para("Caution", (Strong(cautions_heading(self.document, self.say)),))
            yield from (Para("Caution", (caution,)) for caution in self.document.cautions)

    def _findings(self) -> Iterator[Para | FlowTable]:
        document = self.document
        if headlines := document.headlines:
            rows = [
                [Para("Headline Label", (each.label,)) for each in headlines],
                [Para("Headline Value", (each.value,)) for each in headlines],
                [Para("Headline Note", (each.unit,)) for each in headlines],
                [Para("Headline Note", (each.interval,)) for each in headlines],
            ]
            rules = [{"top": LIGHT_RULE}, {}, {}, {"bottom": LIGHT_RULE}]
            yield self._panel(self.say("formats.findings"), rows, rules)
            yield Para("Note")
        if document.chart:
            yield from self._block(document.chart)
            yield Para("Note")
        yield from (Para("List Bullet", (finding,)) for finding in document.findings)
        if document.findings_note:
            yield Para("Note", (document.findings_note,))

    def _pair(self, blocks: list[Block]) -> Iterator[Para | FlowTable]:
        figures = [block for block in blocks if isinstance(block, Figure)]
        rows = [
            [self._caption(figure) for figure in figures],
            [Para("Figure", (self._picture(figure),)) for figure in figures],
            [Para("Note", (" ".join(notes_under(figure)),)) for figure in figures],
        ]
        # Two tables with nothing between them would become one.
        yield Para("Note")
        yield self._panel(figures[0].title, rows, [{}] * len(rows))

    def _panel(self, title: str, rows: list[list[Para]], rules: list[dict[str, float]]) -> FlowTable:
        """Paragraphs in columns of equal width."""
        cells = [[FlowCell(para, at, 1, None) for at, para in enumerate(row)] for row in rows]
        widths = [self.page.text_width / len(rows[0])] * len(rows[0])
        return FlowTable(
            title, widths, [FlowRow(row, False, rule) for row, rule in zip(cells, rules, strict=True)]
        )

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
                yield from (self._caption(block), Para("Figure", (self._picture(block),)), *_notes(block))
            case Table():
                for grid in grids(block, self.say.decimal_comma):
                    yield self._caption(grid.table)
                    yield self._table(grid)
                    yield from _notes(grid.table)

    def _caption(self, block: Table | Figure) -> Para:
        title = title_of(block, self.say)
        return Para("caption", (Strong(block.label), f"  {title}") if block.label else (Strong(title),))

    def _picture(self, figure: Figure) -> Picture:
        png = figure_bytes(figure, self.document.look, "png")
        return Picture(png, *self.page.figure_size(png, figure.half), figure.alt)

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
        return FlowTable(caption_of(grid.table, self.say), [w * scale for w in grid.widths], rows)

    def _cell(self, grid: Grid, row: GridRow, cell: GridCell, scale: float, keep: bool) -> Para:
        runs, digit = (Strong(cell.text) if row.kind == "total" else cell.text,), self.page.digit
        if row.is_header:
            style = "Table Spanner" if row.kind == "spanners" and cell.text else "Table Head"
            return Para(style, runs, keep_with_next=keep, align="left" if cell.left else "")
        if row.kind == "heading":
            return Para("Table Subheading", runs, keep_with_next=keep)
        if cell.left:
            style = "Table Text" if cell.column else "Table Label"
            return Para(style, runs, keep_with_next=keep, left_indent=cell.before * digit)
        if not cell.number:
            return Para("Table Text", runs, keep_with_next=keep, align="center")
        # An indent and not a decimal tab, which would look for the decimal mark of the reader's computer.
        padded = (cell.before + grid.face.width(cell.text) + cell.after) * digit
        spare = max(grid.width(cell) * scale - 2 * CELL_MARGIN - padded, 0)
        return Para("Table Number", runs, keep_with_next=keep, right_indent=spare / 2 + cell.after * digit)


def _facts(items: Iterable[tuple[str, str]]) -> Iterator[Para]:
    return (Para("Fact", (Strong(label), Tab(), text)) for label, text in items)


def _notes(block: Table | Figure) -> Iterator[Para]:
    notes = notes_under(block)
    yield from (Para("Note", (note,), keep_with_next=at < len(notes)) for at, note in enumerate(notes, 1))
