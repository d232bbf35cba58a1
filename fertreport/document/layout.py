"""Layout that every format shares: aligning decimals, and splitting tables that are too wide."""

from dataclasses import dataclass, replace
from itertools import groupby

from fertreport.document.numbers import cell_parts, cell_text
from fertreport.document.table import Number, Table

# Widths are in digits of the table's type.
PAGE_WIDTH = 104
COLUMN_GAP = 2.2
WIDEST_STUB = 26
WIDEST_TEXT = 24
NARROW = {".": 0.5, ",": 0.5, " ": 0.5, "\u202f": 0.4, "(": 0.67, ")": 0.67, "[": 0.67, "]": 0.67}


def text_width(text: str) -> float:
    return sum(NARROW.get(letter, 1.45 if letter.isupper() else 1) for letter in text)


@dataclass(frozen=True)
class SetCell:
    """A cell's text, and the space on either side that puts its decimal mark under the others."""

    text: str
    before: float = 0
    after: float = 0


def set_cells(table: Table, decimal_comma: bool) -> list[list[SetCell]]:
    """The cells of each row. Padded so, all the numbers of a column are equally wide."""
    parts = [
        [cell_parts(cell, decimal_comma) if isinstance(cell, Number) else None for cell in row.cells]
        for row in table.rows
    ]
    widest = [[0.0, 0.0] for _ in table.columns]
    for row_parts in parts:
        for at, pair in enumerate(row_parts):
            if pair:
                widest[at] = [
                    max(most, text_width(side)) for most, side in zip(widest[at], pair, strict=True)
                ]
    return [
        [
            SetCell("".join(pair), widest[at][0] - text_width(pair[0]), widest[at][1] - text_width(pair[1]))
            if pair
            else SetCell(cell_text(cell))
            for at, (cell, pair) in enumerate(zip(row.cells, row_parts, strict=True))
        ]
        for row, row_parts in zip(table.rows, parts, strict=True)
    ]


def column_widths(table: Table) -> list[float]:
    """The least width of the stub and of each column, with headings wrapped between words."""
    rows = [cells for cells in set_cells(table, decimal_comma=False) if cells]
    labels = [text_width(row.label) + 1 for row in table.rows if row.kind != "heading"]
    widths = [max(min(max(labels, default=0), WIDEST_STUB), _longest_word(table.stub))]
    for at, column in enumerate(table.columns):
        content = max((row[at].before + text_width(row[at].text) + row[at].after for row in rows), default=0)
        widths.append(max(min(content, WIDEST_TEXT) if column.text else content, _longest_word(column.label)))
    return [width + COLUMN_GAP for width in widths]


def split_wide(table: Table, page_width: float = PAGE_WIDTH) -> list[Table]:
    """The table in parts that fit the page, each with the stub. Columns under a spanner stay together."""
    stub, *widths = column_widths(table)
    room = page_width - stub
    if sum(widths) <= room:
        return [table]
    units: list[list[int]] = []
    for spanner, run in groupby(range(len(widths)), lambda at: table.columns[at].spanner):
        columns = list(run)
        together = spanner and sum(widths[at] for at in columns) <= room
        units += [columns] if together else [[at] for at in columns]
    parts = _pack(units, widths, room)
    # The tightest room that needs no more parts evens them out.
    while room > 0 and len(tighter := _pack(units, widths, room := room - 1)) == len(parts):
        parts = tighter
    return [
        replace(
            table,
            title=table.title if part is parts[0] else f"{table.title} (continued)",
            columns=tuple(table.columns[at] for at in part),
            rows=tuple(
                replace(row, cells=tuple(row.cells[at] for at in part if row.cells)) for row in table.rows
            ),
            notes=table.notes if part is parts[-1] else (),
            source=table.source if part is parts[-1] else "",
        )
        for part in parts
    ]


def _pack(units: list[list[int]], widths: list[float], room: float) -> list[list[int]]:
    parts: list[list[int]] = []
    for unit in units:
        if parts and sum(widths[at] for at in parts[-1] + unit) <= room:
            parts[-1] += unit
        else:
            parts.append(list(unit))
    return parts


def _longest_word(text: str) -> float:
    return max(map(text_width, text.split()), default=0)
