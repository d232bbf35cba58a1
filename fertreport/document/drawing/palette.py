"""How series differ. They differ in pattern too, so colour never carries meaning alone."""

from fertreport.document.drawing.shapes import Trace
from fertreport.document.theme import theme_of
from fertreport.settings.report import ReportSettings

GREYS = ("#666666", "#000000", "#808080", "#333333", "#999999")
SAS_COLOURS = ("#A23A2E", "#01665E", "#543005", "#9D3CDB", "#7F8E1F")
RULE_GREY, BORDER_GREY, CROWD_GREY = "#666666", "#4D4D4D", "#B3B3B3"
DASHES: tuple[tuple[float, ...], ...] = ((), (5, 2), (1, 1.5), (), (6, 2, 1, 2), (3, 1), (8, 3))
RULE_DASHES = (4, 3)
BAND_TINT, BAR_TINTS = 0.14, (0.25, 0.7, 0.08)
# More intervals than this are drawn as a cloud of small dots.
CROWD = 60

_PLUS = ((-0.4, -1.2), (0.4, -1.2), (0.4, -0.4), (1.2, -0.4), (1.2, 0.4), (0.4, 0.4))
_WHOLE_PLUS = (*_PLUS, *((-x, -y) for x, y in _PLUS))
# The corners of each marker, in radii, by matplotlib's name for it. A circle has none.
MARKERS: dict[str, Trace] = {
    "o": (),
    "s": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "^": ((0, -1.2), (1.1, 0.8), (-1.1, 0.8)),
    "D": ((0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)),
    "v": ((0, 1.2), (1.1, -0.8), (-1.1, -0.8)),
    "P": _WHOLE_PLUS,
    "X": tuple((0.7 * (x - y), 0.7 * (x + y)) for x, y in _WHOLE_PLUS),
    "<": ((-1.2, 0), (0.8, -1.1), (0.8, 1.1)),
}


class Palette:
    def __init__(self, look: ReportSettings) -> None:
        self.accent = theme_of(look).accent
        self._colours = (self.accent, *(SAS_COLOURS if look.style == "sas" else GREYS))

    def colour(self, series: int) -> str:
        return self._colours[series % len(self._colours)]

    def band(self, series: int) -> str:
        return _tint(self.colour(series), BAND_TINT)

    def bar(self, series: int) -> str:
        return _tint(self.accent, BAR_TINTS[series % len(BAR_TINTS)])

    def area(self, shade: float | None) -> str:
        return _tint(self.accent, 0 if shade is None else 0.08 + 0.72 * shade)


def dashes(series: int) -> tuple[float, ...]:
    return DASHES[series % len(DASHES)]


def marker(series: int) -> str:
    return list(MARKERS)[series % len(MARKERS)]


def _tint(colour: str, strength: float) -> str:
    return "#" + bytes(round(255 - strength * (255 - channel)) for channel in bytes.fromhex(colour[1:])).hex()
