"""Values and tables as Typst code. Text only ever goes into strings, where nothing is markup."""

import re
from collections import Counter
from collections.abc import Iterator

from fertreport.document.writers.shared.grid import Grid, GridCell, GridRow
from fertreport.document.writers.shared.page import Page

# Only through these words can Typst code reach a package, which it would download.
LOADING_WORDS = re.compile(r"\b(import|include|eval|std)\b")
SPECIAL = re.compile(r'["\\\n\r]|i(?=mport|nclude)|e(?=val)|s(?=td)')
CELL_MARGIN = 3.0
# The last rows of a table stay on one page with its notes.
CLOSING_ROWS = 2


class Code(str):
    """Typst code of our own making, which a template passes on as it is."""


def literal(value: object) -> str:
    match value:
        case Code():
            return value
        case None:
            return "none"
        case bool():
            return "true" if value else "false"
        case int() | float():
            return str(round(value, 4))
        case list() | tuple():
            return "(" + "".join(f"{literal(each)}, " for each in value) + ")"
        case _:
            return '"' + SPECIAL.sub(lambda match: f"\\u{{{ord(match[0]):x}}}", str(value)) + '"'


class TableCode:
    """The arguments of the template's `data-table`.

    Typst's time and memory go by the element, so a cell is a bare string unless it differs from its column.
    """

    def __init__(self, grid: Grid, page: Page, width: float) -> None:
        self._grid, self._digit, self._theme = grid, page.digit, page.theme
        self._widths = [each * width / sum(grid.widths) for each in grid.widths]
        self._heads = grid.rows[grid.header_rows - 1].cells
        self._usual = [self._usual_inset(head) for head in self._heads]

    def arguments(self) -> Code:
        grid = self._grid
        body = grid.rows[grid.header_rows :]
        closing = _start_of_closing_rows([row.kind for row in body])
        named = {
            "columns": [Code(f"{width:.2f}fr") for width in self._widths],
            "align": [Code("left" if head.left else "right") for head in self._heads],
            "inset": [Code(f"sides({before:.2f}, {after:.2f})") for before, after in self._usual],
            "head": [Code(cell) for row in grid.rows[: grid.header_rows] for cell in self._header(row)],
            "head-rows": grid.header_rows,
            "rows": [Code(self._row(row, can_repeat=True)) for row in body[:closing]],
            "last-rows": [Code(self._row(row, can_repeat=False)) for row in body[closing:]],
        }
        return Code(",\n".join(f"{name}: {literal(value)}" for name, value in named.items()))

    def _usual_inset(self, head: GridCell) -> tuple[float, float]:
        rows = (row for row in self._grid.rows if row.kind in ("body", "total"))
        cells = (row.cells[head.column] for row in rows)
        insets = Counter(self._inset(cell) for cell in cells if cell.left or cell.number)
        return insets.most_common(1)[0][0] if insets else (CELL_MARGIN, CELL_MARGIN)

    def _inset(self, cell: GridCell) -> tuple[float, float]:
        """In points. Numbers align right, so this is what puts their decimal marks in line."""
        if cell.left:
            return CELL_MARGIN + cell.before * self._digit, CELL_MARGIN
        padded = (cell.before + self._grid.face.width(cell.text) + cell.after) * self._digit
        return 0, round(max(self._widths[cell.column] - padded, 0) / 2 + cell.after * self._digit, 2)

    def _text(self, cell: GridCell) -> str:
        """Typst would let a word that is wider than its cell run into the next."""
        grid = self._grid
        if cell.number or max(map(grid.face.width, cell.text.split()), default=0) <= grid.width(cell):
            return literal(cell.text)
        return literal("\n".join(grid.lines(cell)))

    def _header(self, row: GridRow) -> Iterator[str]:
        for cell in row.cells:
            if row.kind == "spanners":
                yield f"spanner({cell.span}, {self._text(cell)})"
            else:
                yield f"column-head({'left' if cell.left else 'center'}, {self._text(cell)})"

    def _row(self, row: GridRow, can_repeat: bool) -> str:
        if row.kind == "heading":
            heading = f"row-heading({row.cells[0].span}, {self._text(row.cells[0])})"
            return f"\nrunning({heading})" if can_repeat else f"\n{heading}"
        return "\n" + ", ".join(self._cell(row, cell) for cell in row.cells)

    def _cell(self, row: GridRow, cell: GridCell) -> str:
        if not cell.text:
            return "none"
        content = self._text(cell)
        if cell.column == 0 and self._theme.grid:
            content = f"row-label({content})"
        elif row.kind == "total":
            content = f"bold({content})"
        if not cell.left and not cell.number:
            return f"word({content})"
        before, after = inset = self._inset(cell)
        return (
            content if inset == self._usual[cell.column] else f"moved({before:.2f}, {after:.2f}, {content})"
        )


def _start_of_closing_rows(kinds: list[str]) -> int:
    """The rows that stay with the notes. A new page repeats the last heading, so one of its rows leads."""
    start = max(len(kinds) - CLOSING_ROWS, 0)
    while start and kinds[start - 1] == "heading":
        start -= 1
    is_under_heading = "heading" in kinds[:start] and kinds[max(start - 2, 0) : start] == ["body", "body"]
    return start - 1 if is_under_heading and kinds[start] != "body" else start
