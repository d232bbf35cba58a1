"""Finds the header of a table that people may have put titles above and notes below."""

import re
from collections.abc import Sequence
from statistics import median

from fertreport.readers.column import BLANKS

ROWS_INSPECTED = 200
MOST_CELLS_IN_TITLE = 6
_REMARK = re.compile(r"(?:source|note|remark|nota|fuente|fonte)s?\s*(?::|$)", re.I)
_LETTER = re.compile(r"[^\W\d_]")


def header_position(rows: Sequence[Sequence[str]]) -> int:
    """Of rows that are not empty: the one with the most words, among those about as full as the data."""
    filled = [[cell for cell in map(str.strip, row) if cell] for row in rows]
    usual, widest = median(map(len, filled)), max(map(len, rows[len(rows) // 2 :]))
    words = {
        position: sum(cell not in BLANKS and bool(_LETTER.search(cell)) for cell in cells)
        for position, cells in enumerate(filled)
        if len(cells) > usual / 2 and not cells[0].startswith("# ")
    } or {0: 0}
    # A title may break into more cells than the table has.
    fitting = {at: count for at, count in words.items() if len(filled[at]) <= widest}
    if any(count == len(filled[at]) for at, count in fitting.items()):
        words = fitting
    most = max(words.values())
    tied = [at for at in words if words[at] == most]
    # Or into just as many. Then the header is the last row of words before the numbers start.
    numbers = [at for at in words if at > tied[0] and words[at] < most]
    if not (numbers and tied[-1] < numbers[0] and len(numbers) >= len(tied)):
        return tied[0]
    # A row of labels may stand below the names. Labels are phrases, and a title is never so wide.
    phrases = {at: sum(" " in cell for cell in filled[at]) for at in tied}
    return min(reversed(tied), key=phrases.__getitem__) if most > MOST_CELLS_IN_TITLE else tied[-1]


def column_names(header: Sequence[str]) -> tuple[str, ...]:
    return tuple(" ".join(cell.replace("\ufeff", "").split()) for cell in header)


def is_footnote(cells: Sequence[str]) -> bool:
    """Whether a row that follows an empty one is a remark, such as "Source: …", and not data."""
    filled = [cell for cell in map(str.strip, cells) if cell]
    if filled and _REMARK.match(filled[0]):
        return True
    return len(filled) == 1 and " " in filled[0] and bool(_LETTER.search(filled[0]))
