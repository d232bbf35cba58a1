"""What both PDF engines decide alike: which tables are turned or kept whole, and which figures may float."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, takewhile

from fertreport.document.drawing import drawing_of
from fertreport.document.figure import Figure
from fertreport.document.layout import PAGE_WIDTH, column_widths, split_wide
from fertreport.document.model import Block, Heading
from fertreport.document.table import Table
from fertreport.document.writers.shared.page import side_by_side
from fertreport.settings.report import ReportSettings

# In digits, on Letter paper, which is the shorter.
TURNED_WIDTH = 146
# Turning cuts the page before it short, which is worth it only for a table of more than a page.
FEWEST_ROWS_TURNED = 45
# Whatever cannot be parted may leave this much of a page empty: about a quarter, or for a figure a third.
MOST_LINES_WHOLE, LETTERS_IN_A_LINE = 12, 40
TALLEST_FIXED_FIGURE = 235
# Above a taller one there would be room for a table's title and not for its rows, or not for all of them.
TALLEST_FLOAT, TALLEST_FLOAT_UNDER_WHOLE_TABLE = 530, 330
# In rows of a table: a page, and what a table's title, header and margins take.
LINES_IN_A_PAGE, LINES_AROUND_ROWS = 56, 7
# A fact sheet's type shrinks by these steps until it fits its pages.
SHEET_SCALES, SHEET_PAGES = (1, 0.92, 0.84, 0.76, 0.68), 2


@dataclass(frozen=True)
class Placed:
    """One block, one part of a wide table, or two figures side by side. A `turned` page is in landscape.

    What `floats` goes to the foot of this page or the next, while the text goes on.
    """

    blocks: tuple[Block, ...]
    turned: bool = False
    floats: bool = False

    @property
    def width(self) -> float:
        return TURNED_WIDTH if self.turned else PAGE_WIDTH


def placed(blocks: Sequence[Block], look: ReportSettings, compact: bool = False) -> list[Placed]:
    done: list[Placed] = []
    for row in side_by_side(blocks):
        block = row[0]
        if not isinstance(block, Table):
            done.append(Placed(tuple(row)))
        elif not compact and is_better_turned(block):
            if done and isinstance(done[-1].blocks[0], Heading):
                done[-1] = replace(done[-1], turned=True)
            done.append(Placed((block,), turned=True))
        else:
            done += (Placed((part,)) for part in split_wide(block))
    return done if compact else _with_floats(done, look)


def stays_whole(table: Table) -> bool:
    texts = ([row.label, *(cell for cell in row.cells if isinstance(cell, str))] for row in table.rows)
    return sum(1 + max(map(len, row)) // LETTERS_IN_A_LINE for row in texts) <= MOST_LINES_WHOLE


def starts_short_block(table: Table, at: int) -> bool:
    """Whether the heading in this row has so few rows under it that they stay on one page."""
    under = takewhile(lambda row: row.kind != "heading", table.rows[at + 1 : at + MOST_LINES_WHOLE + 1])
    return len(list(under)) < MOST_LINES_WHOLE


def _with_floats(places: list[Placed], look: ReportSettings) -> list[Placed]:
    """A tall figure floats where a page of its chapter's tables and text follows, and is moved up to get one.

    With less after it, it could land behind the next figure, or under the next chapter's heading.
    """
    # Two floats could land on one page and overrun it, so each keeps the page that follows it to itself.
    free_from = 0
    for at, place in enumerate(places):
        figure = place.blocks[0]
        if not isinstance(figure, Figure) or figure.half or any(each.turned for each in places[at:]):
            continue
        height = drawing_of(figure, look).height
        if not TALLEST_FIXED_FIGURE < height <= TALLEST_FLOAT:
            continue
        following = sum(map(_lines, takewhile(_fills, places[at + 1 :])))
        start = at
        while following < LINES_IN_A_PAGE and start > free_from and _may_be_passed(places[start - 1]):
            start -= 1
            following += _lines(places[start])
        if following < LINES_IN_A_PAGE:
            continue
        # It does not part a heading from its text, or a table from its next part.
        while start and _belongs_to_the_one_before(places, start):
            start -= 1
        page = _first_page([*places[start:at], *places[at + 1 :]])
        if height <= TALLEST_FLOAT_UNDER_WHOLE_TABLE or not any(map(_is_a_whole_table, page)):
            places[start : at + 1] = replace(place, floats=True), *places[start:at]
            free_from = start + 1 + len(page)
    return places


def _first_page(places: list[Placed]) -> list[Placed]:
    filled = accumulate(map(_lines, places))
    return places[: next(count for count, lines in enumerate(filled, 1) if lines >= LINES_IN_A_PAGE)]


def _is_a_whole_table(place: Placed) -> bool:
    return isinstance(place.blocks[0], Table) and stays_whole(place.blocks[0])


def _fills(place: Placed) -> bool:
    return not place.turned and not isinstance(place.blocks[0], Figure)


def _may_be_passed(place: Placed) -> bool:
    return _fills(place) and not isinstance(place.blocks[0], Heading)


def _lines(place: Placed) -> int:
    """Roughly, in rows of a table."""
    block = place.blocks[0]
    return len(block.rows) + len(block.notes) + LINES_AROUND_ROWS if isinstance(block, Table) else 3


def _belongs_to_the_one_before(places: Sequence[Placed], at: int) -> bool:
    block = places[at].blocks[0]
    return isinstance(places[at - 1].blocks[0], Heading) or (isinstance(block, Table) and block.continued)


def is_better_turned(table: Table) -> bool:
    return len(table.rows) >= FEWEST_ROWS_TURNED and PAGE_WIDTH < sum(column_widths(table)) <= TURNED_WIDTH
