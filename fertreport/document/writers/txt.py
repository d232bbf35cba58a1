"""A listing in fixed-width type, as SAS prints one. Form feeds part the pages."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise, zip_longest
from pathlib import Path

from fertreport.document.figure import Figure
from fertreport.document.layout import MONOSPACED, fixed_width, shortened, wrapped
from fertreport.document.model import Block, Bullets, Document, Facts, Heading, Paragraph
from fertreport.document.preparation import prepared_blocks
from fertreport.document.table import Table
from fertreport.document.theme import theme_of
from fertreport.document.wording import Wording
from fertreport.document.writers.shared.grid import Grid, GridCell, GridRow, grids
from fertreport.document.writers.shared.page import (
    caption_of,
    cautions_heading,
    headline_detail,
    notes_under,
    running_header,
)
from fertreport.settings.report import ReportSettings

# What fits on the paper in 8-point type.
LINE_SIZE = 100
PAGE_SIZE = {"A4": 76, "Letter": 72}
HEADER_AND_FOOTER = 4
LABEL_WIDTH = 28


def write(document: Document, path: Path) -> None:
    path.write_text(_Listing(document.look).whole(document), encoding="utf-8")


def listing(blocks: Iterable[Block], look: ReportSettings) -> str:
    """Blocks alone, with no title page and no page breaks."""
    pages, writer = _Pages(sys.maxsize), _Listing(look)
    for block in prepared_blocks(blocks, Wording(look)):
        writer.block(block, pages)
    return "\n".join(line.rstrip() for line in pages.pages[0])


def _lines(text: str, indent: int = 0, first: str = "") -> list[str]:
    """Wrapped lines, with `first` in the indent of the first."""
    head, *rest = wrapped(text, LINE_SIZE - indent, MONOSPACED)
    return [_padded(first, indent) + head, *(" " * indent + line for line in rest)]


def _padded(text: str, width: int, centred: bool = False) -> str:
    spare = width - fixed_width(text)
    before = spare // 2 if centred else 0
    return " " * before + text + " " * (spare - before)


def _facts(items: Iterable[tuple[str, str]]) -> list[str]:
    lines = []
    for label, text in items:
        *above, beside = wrapped(label, LABEL_WIDTH - 2, MONOSPACED)
        lines += [*above, *_lines(text, LABEL_WIDTH, beside)]
    return lines


def _boxed(texts: Iterable[str], alert: bool) -> list[str]:
    rule = ("!" if alert else "-") * LINE_SIZE
    return ["", rule, *(line for text in texts for line in _lines(text)), rule]


class _Pages:
    def __init__(self, length: int) -> None:
        self.length = length
        self.pages: list[list[str]] = [[]]
        self._headings: list[str] = []
        self._marks: list[str] = []
        self.page_of: dict[str, int] = {}

    def turn(self) -> None:
        if self.pages[-1]:
            self.pages.append([])

    def heading(self, lines: list[str], mark: str = "") -> None:
        """Held back, to go on the same page as what follows."""
        self._headings += ["", *lines]
        self._marks.append(mark)

    def add(self, lines: Sequence[str], on_new_page: Sequence[str] = ()) -> None:
        """Keeps the lines on one page if a page can hold them."""
        lines = [*self._headings, *lines]
        if len(self.pages[-1]) + len(lines) > self.length:
            self.turn()
            lines = [*on_new_page, *lines]
        self.page_of |= dict.fromkeys(self._marks, len(self.pages))
        self._headings, self._marks = [], []
        for line in lines:
            if len(self.pages[-1]) == self.length:
                self.turn()
            if line or self.pages[-1]:
                self.pages[-1].append(line)


class _Listing:
    def __init__(self, look: ReportSettings) -> None:
        self._theme, self._say = theme_of(look), Wording(look)
        self._length = PAGE_SIZE[look.page_size] - HEADER_AND_FOOTER

    def whole(self, document: Document) -> str:
        pages = self._sheet(document) if document.compact else self._report(document)
        left, right = running_header(document, LINE_SIZE, MONOSPACED)
        header = _padded(left, LINE_SIZE - fixed_width(right)) + right
        for number, page in enumerate(pages[1:], 2):
            footer = _padded(self._say("formats.page", page=number, pages=len(pages)), LINE_SIZE, True)
            page[:] = [header, "", *page, *[""] * (self._length - len(page) + 1), footer]
        return "\f".join("".join(line.rstrip() + "\n" for line in page) for page in pages)

    def _report(self, document: Document) -> list[list[str]]:
        body = _Pages(self._length)
        self._sections(document, body)
        # The contents take the same room whatever their page numbers are.
        before = len(self._front(document, body.page_of))
        front = self._front(document, {mark: before + page for mark, page in body.page_of.items()})
        return front + list(filter(None, body.pages))

    def _sheet(self, document: Document) -> list[list[str]]:
        sheet = _Pages(self._length)
        self._top(document, sheet)
        self._findings(document, sheet)
        self._sections(document, sheet)
        sheet.add(_boxed([document.verdict], document.alert))
        return sheet.pages

    def _sections(self, document: Document, pages: _Pages) -> None:
        for section in document.sections:
            if section.heading:
                pages.heading(["", *self._heading(section.heading)], section.number)
            for block in section.blocks:
                self.block(block, pages)
        pages.add([])

    def _top(self, document: Document, pages: _Pages) -> None:
        pages.add(self._title(document.organisation))
        pages.add(["", *self._heading(document.title), *self._title(document.subtitle), ""])
        pages.add(_facts(document.facts))
        if document.cautions:
            pages.add(_boxed([cautions_heading(document, self._say), *document.cautions], alert=True))

    def _findings(self, document: Document, pages: _Pages) -> None:
        if document.headlines:
            lines = [(each.label, f"{each.value} {headline_detail(each)}") for each in document.headlines]
            self.block(Facts(tuple(lines)), pages)
        self.block(Bullets(document.findings), pages)
        if document.findings_note:
            self.block(Paragraph(document.findings_note), pages)

    def _front(self, document: Document, page_of: dict[str, int]) -> list[list[str]]:
        front = _Pages(self._length)
        self._top(document, front)
        front.add(_boxed([document.verdict], document.alert))
        front.turn()
        if document.findings or document.headlines:
            front.heading(self._heading(self._say("formats.findings")))
            self._findings(document, front)
        front.heading([*self._heading(self._say("formats.contents")), ""])
        for section in document.sections:
            name, page = shortened(section.heading, LINE_SIZE - 10, MONOSPACED), str(page_of[section.number])
            front.add([f"{name} {'.' * (LINE_SIZE - fixed_width(name) - len(page) - 2)} {page}"])
        return list(filter(None, front.pages))

    def _title(self, text: str) -> list[str]:
        return [_padded(line, LINE_SIZE, self._theme.centred_titles).rstrip() for line in _lines(text)]

    def _heading(self, text: str) -> list[str]:
        return [*self._title(text), *self._title("=" * min(fixed_width(text), LINE_SIZE))]

    def block(self, block: Block, pages: _Pages) -> None:
        match block:
            case Heading():
                pages.heading([*_lines(block.text), "-" * min(fixed_width(block.text), LINE_SIZE)])
            case Paragraph():
                pages.add(["", *_lines(block.text)])
            case Bullets():
                for item in block.items:
                    pages.add(["", *_lines(item, 2, "-")])
            case Facts():
                pages.add(["", *_facts(block.items)])
            case Figure():
                described = _lines(self._say("formats.figure_left_out", alt=block.alt))
                pages.add(["", "", *self._title(caption_of(block, self._say)), "", *described])
            case Table():
                # A ruled table has one more upright than it has columns.
                for grid in grids(block, self._say.decimal_comma, LINE_SIZE - 1, MONOSPACED):
                    self._table(grid, pages)

    def _table(self, grid: Grid, pages: _Pages) -> None:
        edges = [int(edge + 1e-6) for edge in accumulate(grid.widths, initial=0)]
        grid = replace(grid, widths=[right - left for left, right in pairwise(edges)])
        rule = "-" * LINE_SIZE
        if self._theme.grid:
            rule = "+" + "".join("-" * int(width - 1) + "+" for width in grid.widths)
        header = [rule]
        for row in grid.rows[: grid.header_rows]:
            header += [
                *self._row(grid, row),
                rule if self._theme.grid or row.kind == "heads" else _ties(grid),
            ]
        title = caption_of(grid.table, self._say)
        again = [*self._title(caption_of(grid.table, self._say, again=True)), "", *header]
        lines, repeated = ["", "", *self._title(title), "", *header], list[str]()
        for row, kept in list(zip(grid.rows, grid.kept_with_next(), strict=True))[grid.header_rows :]:
            lines += self._row(grid, row)
            if not kept and row is not grid.rows[-1]:
                pages.add(lines, repeated)
                lines, repeated = [], again
        notes = [line for note in notes_under(grid.table) for line in _lines(note)]
        pages.add([*lines, rule, *notes], repeated)

    def _row(self, grid: Grid, row: GridRow) -> list[str]:
        stacks = [grid.lines(cell) for cell in row.cells]
        if row.is_header:
            stacks = [[""] * (grid.height(row) - len(stack)) + stack for stack in stacks]
        lines = []
        for texts in zip_longest(*stacks, fillvalue=""):
            cells = [_cell(grid, cell, text) for cell, text in zip(row.cells, texts, strict=True)]
            lines.append(f"| {' | '.join(cells)} |" if self._theme.grid else " " + "   ".join(cells))
        return lines


def _cell(grid: Grid, cell: GridCell, text: str) -> str:
    text = " " * round(cell.before) + text + " " * round(cell.after)
    return _padded(text, int(grid.width(cell) - grid.face.gap), centred=not cell.left)


def _ties(grid: Grid) -> str:
    """A short rule under each spanner."""
    cells = grid.rows[0].cells
    return " " + "   ".join(("-" if c.text else " ") * int(grid.width(c) - grid.face.gap) for c in cells)
