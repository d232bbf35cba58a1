"""What a picture is made of. Lengths are in points, from the top left corner. Colours are #RRGGBB."""

import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from fertreport.document.layout import Face

Point = tuple[float, float]
Trace = tuple[Point, ...]

BLACK, WHITE = "#000000", "#FFFFFF"
FONT_FAMILIES = ("Liberation Sans", "Arial", "Helvetica", "DejaVu Sans")
TEXT_SIZE, LINE_SPACING = 8.5, 1.2
# From a line's middle down to its baseline, in ems.
BASELINE_DROP = 0.35
# In thousandths of an em. Liberation Sans, Arial and Helvetica share these widths.
LETTERS_BY_WIDTH = {
    222: "ijl'’‘|",
    278: " !,./:;I[]\\ft\u00a0\u202f",
    333: '()-r`"{}*“”',
    500: "Jcksvxyz",
    584: "+<=>~−×≤≥±",
    611: "FTZ",
    667: "&ABEKPSVXY",
    722: "CDHNRUw",
    778: "GOQ",
    833: "Mm",
    944: "%W@—…œæŒÆ",
}
LETTER_EMS = {letter: width / 1000 for width, letters in LETTERS_BY_WIDTH.items() for letter in letters}
USUAL_EMS, OTHER_SCRIPT_EMS = 0.556, 0.62


@dataclass(frozen=True)
class Lines:
    """Traces that are stroked, or if there is a `fill`, the rings of one area."""

    traces: tuple[Trace, ...]
    stroke: str | None = None
    width: float = 0.6
    dashes: tuple[float, ...] = ()
    fill: str | None = None
    hatched: bool = False


@dataclass(frozen=True)
class Dots:
    """A marker at each centre: a polygon with these `corners`, or with none a circle."""

    centres: Trace
    corners: Trace
    radius: float
    stroke: str
    fill: str | None


@dataclass(frozen=True)
class Text:
    """One line, with its baseline through (x, y). `turned` text reads upward."""

    x: float
    y: float
    text: str
    align: Literal["start", "middle", "end"] = "middle"
    size: float = TEXT_SIZE
    turned: bool = False


Shape = Lines | Dots | Text


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    shapes: tuple[Shape, ...]


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def ring(self) -> Trace:
        return (
            (self.left, self.top),
            (self.right, self.top),
            (self.right, self.bottom),
            (self.left, self.bottom),
        )


def _ems(letter: str) -> float:
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return 1
    return LETTER_EMS.get(letter, USUAL_EMS if letter < "\u0530" or letter == "–" else OTHER_SCRIPT_EMS)


@lru_cache(maxsize=2**12)
def width_of(text: str) -> float:
    """At the usual size. It is worked out, not measured, so a figure is the same on every machine."""
    return TEXT_SIZE * sum(map(_ems, unicodedata.normalize("NFD", text)))


FIGURE_FACE = Face(width_of, 0)


def stacked(
    lines: list[str],
    x: float,
    middle: float,
    align: Literal["start", "middle", "end"],
    size: float = TEXT_SIZE,
) -> list[Shape]:
    """Lines of text, one under another, centred on a height."""
    first = middle + size * (BASELINE_DROP - LINE_SPACING * (len(lines) - 1) / 2)
    return [
        Text(x, first + at * size * LINE_SPACING, line, align, size) for at, line in enumerate(lines) if line
    ]
