"""Layout that every format shares: aligning decimals, sizing columns, and splitting wide tables."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from fertreport.document.numbers import cell_parts, cell_text
from fertreport.document.table import Number, Table

# Widths are in digits of the table's type.
PAGE_WIDTH = 104
WIDEST_STUB = 26
WIDEST_TEXT = 24
INDENT = 2
# Roughly as in bold Times and Helvetica, which is the widest that a heading gets.
LETTER_WIDTHS = {
    **dict.fromkeys("., ", 0.5),
    **dict.fromkeys("ijlI", 0.6),
    **dict.fromkeys("()[]ft-", 0.67),
    **dict.fromkeys("bdhnpqu−<+", 1.12),
    **dict.fromkeys("mw", 1.6),
    **dict.fromkeys("MW%", 1.9),
    "E": 1.25,
    "\u202f": 0.4,
}


def _places(letter: str) -> int:
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(letter) in "WF" else 1


@lru_cache(maxsize=2**14)
def text_width(text: str) -> float:
    return sum(LETTER_WIDTHS.get(each) or (1.45 if each.isupper() else _places(each)) for each in text)


def fixed_width(text: str) -> int:
    """The places that a text takes in a terminal."""
    return len(text) if text.isascii() else sum(map(_places, text))


@dataclass(frozen=True)
class Face:
    """How wide a text is in some kind of type, and the space between columns."""

    width: Callable[[str], float]
    gap: float


PROPORTIONAL = Face(text_width, 2.2)
MONOSPACED = Face(fixed_width, 3)


def wrapped(text: str, room: float, face: Face = PROPORTIONAL) -> list[str]:
    """The lines of a text. A word is broken only if it is wider than a line."""
    if face.width(text) <= room:
        return [text]
    lines: list[str] = []
    for word in filter(None, text.split(" ")):
        if lines and face.width(joined := f"{lines[-1]} {word}") <= room:
            lines[-1] = joined
            continue
        lines.append("")
        for letter in word:
            is_mark = unicodedata.category(letter).startswith("M")
            if lines[-1] and not is_mark and face.width(lines[-1] + letter) > room:
                lines.append("")
            lines[-1] += letter
    return lines or [""]


def shortened(text: str, room: float, face: Face = PROPORTIONAL) -> str:
    return text if face.width(text) <= room else wrapped(text, room - 2, face)[0] + "…"


@dataclass(frozen=True)
class SetCell:
    """A cell's text, and the space on either side that puts its decimal mark under the others."""

    text: str
    before: float = 0
    after: float = 0


def set_cells(table: Table, decimal_comma: bool, face: Face = PROPORTIONAL) -> list[list[SetCell]]:
    """The cells of each row. Padded so, all the numbers of a column are equally wide."""
    width = face.width
    parts = [
        [cell_parts(cell, decimal_comma) if isinstance(cell, Number) else None for cell in row.cells]
        for row in table.rows
    ]
    wholes, fractions = [0.0] * len(table.columns), [0.0] * len(table.columns)
    for row_parts in parts:
        for at, pair in enumerate(row_parts):
            if pair:
                wholes[at] = max(wholes[at], width(pair[0]))
                fractions[at] = max(fractions[at], width(pair[1]))
    return [
        [
            SetCell("".join(pair), wholes[at] - width(pair[0]), fractions[at] - width(pair[1]))
            if pair
            else SetCell(cell_text(cell))
            for at, (cell, pair) in enumerate(zip(row.cells, row_parts, strict=True))
        ]
        for row, row_parts in zip(table.rows, parts, strict=True)
    ]


def column_widths(table: Table, face: Face = PROPORTIONAL) -> list[float]:
    """The least width of the stub and of each column, with headings wrapped between words."""
    return _least_widths(table, _content_widths(table, face), face)


def fitted_widths(table: Table, page_width: float = PAGE_WIDTH, face: Face = PROPORTIONAL) -> list[float]:
    """Widths that fill the page. Spare room goes to text that would wrap, then to headings, then to all."""
    contents = _content_widths(table, face)
    widths = _least_widths(table, contents, face)
    if sum(widths) > page_width:
        return [width * page_width / sum(widths) for width in widths]
    headings = [face.width(label) for label in (table.stub, *(column.label for column in table.columns))]
    two_lines = [min(0.6 * heading, WIDEST_TEXT) for heading in headings]
    up_to_half = [min(content, page_width / 2) for content in contents]
    uncrowded = widths  # One more gap each, before a very long text takes the rest.
    for wanted in (two_lines, up_to_half, headings, uncrowded, contents):
        lacking = [max(want + face.gap - width, 0) for want, width in zip(wanted, widths, strict=True)]
        share = min((page_width - sum(widths)) / (sum(lacking) or 1), 1)
        widths = [width + share * lack for width, lack in zip(widths, lacking, strict=True)]
    spare = (page_width - sum(widths)) / len(widths)
    return [width + spare for width in widths]


def _content_widths(table: Table, face: Face) -> list[float]:
    rows = [cells for cells in set_cells(table, False, face) if cells]
    indent = INDENT if any(row.kind == "heading" for row in table.rows) else 1
    stub = max((face.width(row.label) + indent for row in table.rows if row.kind != "heading"), default=0)
    return [stub] + [
        max((row[at].before + face.width(row[at].text) + row[at].after for row in rows), default=0)
        for at in range(len(table.columns))
    ]


def _least_widths(table: Table, contents: list[float], face: Face) -> list[float]:
    def longest_word(text: str) -> float:
        return min(max(map(face.width, text.split()), default=0), WIDEST_TEXT)

    sharing = [count for _, count in table.spanners for _ in range(count)] or [1] * len(table.columns)
    widths = [max(min(contents[0], WIDEST_STUB), longest_word(table.stub))]
    for at, (column, content) in enumerate(zip(table.columns, contents[1:], strict=True)):
        content = min(content, WIDEST_TEXT if column.text else PAGE_WIDTH / 2)
        widths.append(max(content, longest_word(column.label), longest_word(column.spanner) / sharing[at]))
    return [width + face.gap for width in widths]


def split_wide(table: Table, page_width: float = PAGE_WIDTH, face: Face = PROPORTIONAL) -> list[Table]:
    """The table in parts that fit the page, each with the stub. Columns under a spanner stay together."""
    stub, *widths = column_widths(table, face)
    room = page_width - stub
    if sum(widths) <= room or not widths:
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
            continued=part is not parts[0],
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
