"""A table set out as rows of cells, so that a writer only has to spell them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

from fertreport.document.layout import (
    INDENT,
    PAGE_WIDTH,
    PROPORTIONAL,
    Face,
    SetCell,
    fitted_widths,
    set_cells,
    split_wide,
    wrapped,
)
from fertreport.document.table import Number, Row, Table
from fertreport.document.theme import Theme
from fertreport.document.writers.shared.page import notes_under

# A table of at most this many lines is never parted between pages.
SHORT_LINES = 28
HEAVY_RULE, LIGHT_RULE = 1.0, 0.5


@dataclass(frozen=True, slots=True)
class GridCell:
    """`column` 0 is the stub. `before` and `after` pad the text, in digits, to indent or align it."""

    text: str
    column: int
    span: int = 1
    left: bool = False
    before: float = 0
    after: float = 0
    number: Number | None = None


@dataclass(frozen=True)
class GridRow:
    kind: Literal["spanners", "heads", "heading", "body", "total"]
    cells: tuple[GridCell, ...]

    @property
    def is_header(self) -> bool:
        return self.kind in ("spanners", "heads")

    def is_shaded(self, cell: GridCell) -> bool:
        """In a style that shades headers, the labels of rows are headers too."""
        return self.is_header or (cell.column == 0 and self.kind != "heading")


@dataclass(frozen=True)
class Grid:
    """`widths` are in digits, and include the gap between columns."""

    table: Table
    widths: list[float]
    rows: list[GridRow]
    face: Face

    @property
    def header_rows(self) -> int:
        return 2 if self.table.spanners else 1

    def width(self, cell: GridCell) -> float:
        return sum(self.widths[cell.column : cell.column + cell.span])

    def lines(self, cell: GridCell) -> list[str]:
        if cell.number:
            return [cell.text]
        return wrapped(cell.text, self.width(cell) - self.face.gap - cell.before + 1e-6, self.face)

    def height(self, row: GridRow) -> int:
        return max(len(self.lines(cell)) for cell in row.cells)

    @property
    def is_short(self) -> bool:
        return len(self.rows) <= SHORT_LINES and sum(map(self.height, self.rows)) <= SHORT_LINES

    def kept_with_next(self) -> list[bool]:
        """For each row, whether a page may not end after it. The last row is kept with the notes."""
        short, last = self.is_short, len(self.rows) - 1
        kept = [
            short or at <= self.header_rows or at == last - 1 or row.kind == "heading"
            for at, row in enumerate(self.rows)
        ]
        return [*kept[:-1], bool(notes_under(self.table))]

    def rules(self, at: int, theme: Theme) -> dict[str, float]:
        """The thickness in points of the rule on each ruled side of a row's cells."""
        if theme.grid:
            return dict.fromkeys(("top", "left", "bottom", "right"), LIGHT_RULE)
        rules = {"top": HEAVY_RULE} if at == 0 else {}
        if at == len(self.rows) - 1:
            rules["bottom"] = HEAVY_RULE
        elif self.rows[at].kind == "heads":
            rules["bottom"] = LIGHT_RULE
        return rules


def grids(
    table: Table, decimal_comma: bool, page_width: float = PAGE_WIDTH, face: Face = PROPORTIONAL
) -> list[Grid]:
    """The table in as many parts as the page's width requires."""
    return [grid_of(part, decimal_comma, page_width, face) for part in split_wide(table, page_width, face)]


def grid_of(table: Table, decimal_comma: bool, width: float, face: Face = PROPORTIONAL) -> Grid:
    rows, indent = list(_header(table)), 0
    for row, cells in zip(table.rows, set_cells(table, decimal_comma, face), strict=True):
        if row.kind == "heading":
            indent = INDENT
            rows.append(GridRow("heading", (GridCell(row.label, 0, len(table.columns) + 1, left=True),)))
        else:
            label = GridCell(row.label, 0, left=True, before=indent if row.kind == "body" else 0)
            rows.append(GridRow(row.kind, (label, *_values(table, row, cells))))
    return Grid(table, fitted_widths(table, width, face), rows, face)


def _header(table: Table) -> Iterator[GridRow]:
    if spanners := table.spanners:
        starts = accumulate((count for _, count in spanners), initial=1)
        cells = (GridCell(label, at, count) for (label, count), at in zip(spanners, starts, strict=False))
        yield GridRow("spanners", (GridCell("", 0), *cells))
    heads = (GridCell(column.label, at, left=column.text) for at, column in enumerate(table.columns, 1))
    yield GridRow("heads", (GridCell(table.stub, 0, left=True), *heads))


def _values(table: Table, row: Row, cells: list[SetCell]) -> Iterator[GridCell]:
    for at, (column, value, cell) in enumerate(zip(table.columns, row.cells, cells, strict=True), 1):
        number = value if isinstance(value, Number) else None
        if column.text:
            yield GridCell(cell.text, at, left=True, number=number)
        else:
            yield GridCell(cell.text, at, before=cell.before, after=cell.after, number=number)
