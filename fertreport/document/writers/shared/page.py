"""The page, its type and its furniture, for the formats that have no style sheet. Lengths are in points."""

import re
import struct
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime

from fertreport.document.figure import Figure
from fertreport.document.layout import PAGE_WIDTH, PROPORTIONAL, Face, shortened
from fertreport.document.model import Block, Document, Headline, Section
from fertreport.document.table import Table
from fertreport.document.theme import MARGIN_MILLIMETRES, PAGE_MILLIMETRES, Theme, theme_of
from fertreport.document.wording import Wording
from fertreport.settings.report import ReportSettings

# Office files must carry a date. A fixed one lets the same report be the same file.
FILE_DATE = datetime(2000, 1, 1, tzinfo=UTC)
INCH = 72
MILLIMETRE = INCH / 25.4
# Enough for a caption and notes.
ROOM_BESIDE_FIGURE = 120
HALF_WIDTH = 0.48
SHEET_LOGO_SCALE = 0.5


@dataclass(frozen=True)
class Fonts:
    """`digit` is the width of a digit in ems. The others are sizes."""

    name: str
    devanagari: str
    digit: float
    body: float
    caption: float
    table: float
    note: float


SERIF = Fonts("Times New Roman", "Noto Serif Devanagari", 0.5, 10.5, 10, 9, 8)
SANS = Fonts("Arial", "Noto Sans Devanagari", 0.556, 9.5, 9, 8, 7.5)


@dataclass(frozen=True)
class Page:
    width: float
    height: float
    theme: Theme
    fonts: Fonts
    side_margin: float = MARGIN_MILLIMETRES * MILLIMETRE
    end_margin: float = (MARGIN_MILLIMETRES + 3) * MILLIMETRE

    @classmethod
    def of(cls, look: ReportSettings) -> "Page":
        width, height = PAGE_MILLIMETRES[look.page_size]
        theme = theme_of(look)
        return cls(width * MILLIMETRE, height * MILLIMETRE, theme, SERIF if theme.serif else SANS)

    @property
    def text_width(self) -> float:
        return self.width - 2 * self.side_margin

    @property
    def tallest_figure(self) -> float:
        return self.height - 2 * self.end_margin - ROOM_BESIDE_FIGURE

    @property
    def digit(self) -> float:
        """The width of a digit in a table."""
        return self.fonts.digit * self.fonts.table

    def figure_size(self, png: bytes, half: bool) -> tuple[float, float]:
        width, height = png_pixels(png)
        room = self.text_width * HALF_WIDTH if half else self.text_width
        scale = min(room / width, self.tallest_figure / height)
        return width * scale, height * scale


def png_pixels(png: bytes) -> tuple[int, int]:
    width, height = struct.unpack(">II", png[16:24])
    return width, height


def full_title(document: Document, say: Wording) -> str:
    if not document.subtitle:
        return document.title
    return say("formats.full_title", title=document.title, subtitle=document.subtitle)


def title_of(block: Table | Figure, say: Wording, again: bool = False) -> str:
    """`again` is for the head of a page that a table runs on to."""
    if again or (isinstance(block, Table) and block.continued):
        return f"{block.title} {say('formats.continued')}"
    return block.title


def caption_of(block: Table | Figure, say: Wording, again: bool = False) -> str:
    return "  ".join(filter(None, (block.label, title_of(block, say, again))))


def cautions_heading(document: Document, say: Wording) -> str:
    return say("formats.cautions", count=len(document.cautions))


def headline_detail(headline: Headline) -> str:
    """What follows the value where a headline is set on one line."""
    interval = f"({headline.interval})" if headline.interval else ""
    return " ".join(filter(None, (headline.unit, interval)))


def running_header(
    document: Document, room: float = PAGE_WIDTH, face: Face = PROPORTIONAL
) -> tuple[str, str]:
    """The left and right ends of one line."""
    right = shortened(document.subtitle, max(0.4 * room, room - face.width(document.title) - 4), face)
    return shortened(document.title, room - face.width(right) - 4, face), right


def running_footer(say: Wording) -> list[str]:
    """The words of "Page 1 of 9", with PAGE and NUMPAGES as items of their own."""
    return list(filter(None, re.split("(NUMPAGES|PAGE)", say("formats.page", page="PAGE", pages="NUMPAGES"))))


def starts_page(document: Document, section: Section) -> bool:
    """The first chapter starts a page. The others run on, so that no page is left half empty."""
    return section is document.sections[0] and not document.compact


def side_by_side(blocks: Iterable[Block]) -> list[list[Block]]:
    """The blocks in rows: each alone, but for two figures of half the width that follow one another."""
    rows: list[list[Block]] = []
    has_room = False
    for block in blocks:
        is_half = isinstance(block, Figure) and block.half
        if is_half and has_room:
            rows[-1].append(block)
        else:
            rows.append([block])
        has_room = is_half and not has_room
    return rows


def notes_under(block: Table | Figure) -> tuple[str, ...]:
    return tuple(filter(None, (*block.notes, block.source)))
