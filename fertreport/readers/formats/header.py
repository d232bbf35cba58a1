"""Finds the header of a table that people may have put titles above and notes below."""

import re
from collections.abc import Sequence
from itertools import takewhile, zip_longest
from statistics import median

from fertreport.readers.column import BLANKS
from fertreport.readers.vocabulary import is_table_header, plain_words

ROWS_INSPECTED = 200
MOST_CELLS_IN_TITLE = 6
# Titles never run longer, and a small table is never wider.
TITLE_ROWS, TABLE_COLUMNS = 40, 40
_REMARK = re.compile(
    r"(?:data )?(?:source|note|remark|remarque|nota|fuente|fonte|champ|lecture)s?\s*(?::|$)", re.I
)
_FOOTNOTE_MARK = re.compile(r"[*†‡¹²³#©]|\(\w\)\s|\w/\s|(?:source|note|fuente|nota)s?\b", re.I)
_UNITS = re.compile(
    r"(?:(?:in|en|per|pour|por|of|last|years?|yrs|ans|annees|anos|number|no|n|nombre|numero|count|persons|"
    r"thousands?|milliers|miles|mille|mil|percent|cent|units?|months|mois|meses|1|12|1000|000s?)(?: |$))+"
)
_LETTER = re.compile(r"[^\W\d_]")


def find_header(rows: Sequence[Sequence[str]]) -> tuple[int, tuple[str, ...]]:
    """Among rows that are not empty, the header's position and the columns' names."""
    usual = median(map(_filled, rows))
    for at in reversed(range(min(len(rows), TITLE_ROWS))):
        row, above = rows[at], rows[max(at - 1, 0)]
        if _filled(row) > TABLE_COLUMNS or opens_remarks(row):
            continue
        # A title may hold the same words, in fewer cells than the data have.
        if _filled(row) >= usual - 1 and is_table_header(row):
            return at, _names(row)
        # Where a head spans several columns, the heads beside it stand a row higher than those under it.
        joined = [own.strip() or higher for own, higher in zip_longest(row, above, fillvalue="")]
        if not row[0].strip() and not is_table_header(above) and is_table_header(joined):
            return at, _names(joined)
    at = _wordiest(rows)
    return at, _with_years(_names(rows[at]), _names(rows[max(at - 1, 0)]))


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _with_years(names: tuple[str, ...], above: tuple[str, ...]) -> tuple[str, ...]:
    """WHO repeats "Male" and "Female" under each year."""
    years = [cell for cell in above if cell]
    if len(set(names)) == len(names) or not years or not all(re.fullmatch(r"\d{4}", cell) for cell in years):
        return names
    joined, year = [], ""
    for name, higher in zip(names, (*above, *[""] * len(names)), strict=False):
        year = higher or year
        joined.append(f"{name} {year}".strip() if name else "")
    return tuple(joined)


def header_choices(row_number: int, cells: Sequence[str], names: tuple[str, ...]) -> dict[str, str | int]:
    """What R is told. The names are among it only if they take in a second row."""
    joined: dict[str, str | int] = {} if _names(cells) == names else {"names": "\t".join(names)}
    return {"header_row": row_number, **joined}


def _is_units(cells: Sequence[str]) -> bool:
    """As in "(years), (number)" or "years, per 1000"."""
    words = [cell for cell in cells if _LETTER.search(cell)]
    return len(words) > 1 and all(cell[0] in "([" or _UNITS.fullmatch(plain_words(cell)) for cell in words)


def _wordiest(rows: Sequence[Sequence[str]]) -> int:
    """The row with the most words, among those about as full as the data."""
    filled = [[cell for cell in map(str.strip, row) if cell] for row in rows]
    usual, widest = median(map(len, filled)), max(map(len, rows[len(rows) // 2 :]))
    words = {
        position: sum(cell not in BLANKS and bool(_LETTER.search(cell)) for cell in cells)
        for position, cells in enumerate(filled)
        if len(cells) > usual / 2
        and not cells[0].startswith("# ")
        and not (position and (_is_units(cells) or (_REMARK.match(cells[0]) and ":" in cells[0])))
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


def _names(header: Sequence[str]) -> tuple[str, ...]:
    return tuple(" ".join(cell.replace("\ufeff", "").split()) for cell in header)


def opens_remarks(cells: Sequence[str]) -> bool:
    """Whether a row is plainly a remark, even with no empty row above it."""
    filled = [cell for cell in map(str.strip, cells) if cell]
    if not filled or not _LETTER.search(filled[0]):
        return False
    if _REMARK.match(filled[0]):
        return ":" in filled[0]
    return len(filled) == 1 and " " in filled[0] and bool(_FOOTNOTE_MARK.match(filled[0]))


def is_footnote(cells: Sequence[str]) -> bool:
    """Whether a row that follows an empty one is a remark, such as "Source: …", and not data."""
    filled = [cell for cell in map(str.strip, cells) if cell]
    if filled and _REMARK.match(filled[0]):
        return True
    return len(filled) == 1 and " " in filled[0] and bool(_LETTER.search(filled[0]))


def footnotes_of(body: Sequence[Sequence[str]]) -> tuple[str, ...]:
    """The remarks with which these rows end."""
    return tuple(" ".join(cells) for cells in takewhile(is_footnote, reversed(body)))
