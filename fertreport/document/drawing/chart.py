"""Lays a figure out: its panels, their axes and titles, and the legend under them."""

from collections.abc import Iterator
from itertools import pairwise
from math import ceil

from fertreport.document.drawing.marks import Plot, key_of, shapes_of
from fertreport.document.drawing.palette import Palette
from fertreport.document.drawing.scales import scales_of
from fertreport.document.drawing.shapes import (
    BASELINE_DROP,
    BLACK,
    FIGURE_FACE,
    LINE_SPACING,
    TEXT_SIZE,
    Box,
    Drawing,
    Lines,
    Shape,
    Text,
    stacked,
    width_of,
)
from fertreport.document.figure import Areas, Figure, Mark
from fertreport.document.language import uses_decimal_comma
from fertreport.document.layout import shortened, wrapped
from fertreport.settings.report import ReportSettings

INCH = 72
FULL_WIDTH, HALF_WIDTH = 6.5 * INCH, 3.15 * INCH
LINE = TEXT_SIZE * LINE_SPACING
EDGE, TICK, GAP = 4.0, 3.0, 3.0
BETWEEN_COLUMNS, BETWEEN_ROWS = 14.0, 8.0
ROW_TITLE_ROOM, TURNED_LABEL_ROOM = 70.0, 90.0
KEY_WIDTH, KEY_HEIGHT, BETWEEN_KEYS = 22.0, 6.0, 16.0
# The least room for each tick that the figure does not name itself.
ROOM_ACROSS, ROOM_UP, MOST_TICKS = 30, 19, 9


def laid_out(figure: Figure, look: ReportSettings) -> Drawing:
    return _Chart(figure, look).drawing()


def _lines(text: str, room: float) -> list[str]:
    return wrapped(text, room, FIGURE_FACE) if text else []


def _widest(texts: list[str]) -> float:
    return max(map(width_of, texts), default=0)


def _closest(ticks: list[tuple[float, str]]) -> float:
    """The least share of an axis that lies between two ticks."""
    return min((b - a for (a, _), (b, _) in pairwise(ticks) if b > a), default=1)


class _Chart:
    def __init__(self, figure: Figure, look: ReportSettings) -> None:
        self._figure, self._palette, self._comma = figure, Palette(look), uses_decimal_comma(look)
        self._x, self._y = scales_of(figure)
        self._columns = max(min(figure.columns, len(figure.panels)), 1)
        self._rows = max(ceil(len(figure.panels) / self._columns), 1)
        self._width = HALF_WIDTH if figure.half else FULL_WIDTH
        self._marks = [mark for panel in figure.panels for mark in panel.marks]
        # A figure's height includes the room that a title and the axis usually take.
        self._panel_height = max(figure.height * INCH - 1.5 * LINE, 2 * LINE)

    def drawing(self) -> Drawing:
        is_map = any(isinstance(mark, Areas) for mark in self._marks)
        shapes, bottom = self._map() if is_map else self._panels()
        legend, bottom = self._legend(bottom)
        return Drawing(self._width, ceil(bottom + EDGE), (*shapes, *legend))

    def _map(self) -> tuple[list[Shape], float]:
        across, up = self._x.high - self._x.low, self._y.high - self._y.low
        scale = min((self._width - 2 * EDGE) / across, self._panel_height / up)
        box = Box((self._width - scale * across) / 2, EDGE, scale * across, scale * up)
        return shapes_of(tuple(self._marks), Plot(box, self._x, self._y), self._palette), box.bottom

    def _panels(self) -> tuple[list[Shape], float]:
        figure, columns = self._figure, self._columns
        y_title = _lines(figure.y.label, self._rows * self._panel_height + 2 * LINE)
        y_ticks = self._y_ticks()
        left = EDGE + len(y_title) * LINE + _widest([line for _, lines in y_ticks for line in lines])
        left += TICK + 3 * GAP
        row_titles = [_lines(title, ROW_TITLE_ROOM) for title in figure.row_titles]
        right = max(_widest([line for lines in row_titles for line in lines]) + 3 * GAP, 3 * EDGE)
        width = (self._width - left - right - (columns - 1) * BETWEEN_COLUMNS) / columns

        shapes: list[Shape] = []
        top, bottom = EDGE + LINE / 2, 0.0
        for row in range(self._rows):
            panels = figure.panels[row * columns : (row + 1) * columns]
            titles = [_lines(panel.title, width) for panel in panels]
            top += max(map(len, titles), default=0) * LINE
            for column, (panel, title) in enumerate(zip(panels, titles, strict=True)):
                box = Box(left + column * (width + BETWEEN_COLUMNS), top, width, self._panel_height)
                is_lowest = (row + 1) * columns + column >= len(figure.panels)
                x_axis, under = self._x_axis(box, labelled=is_lowest)
                shapes += shapes_of(panel.marks, Plot(box, self._x, self._y), self._palette)
                shapes += [*x_axis, *_y_axis(box, y_ticks, labelled=column == 0)]
                shapes += stacked(title, box.left + width / 2, top - GAP - len(title) * LINE / 2, "middle")
                bottom = max(bottom, under)
            if row < len(row_titles):
                shapes += stacked(
                    row_titles[row], self._width - right + 2 * GAP, top + self._panel_height / 2, "start"
                )
            top += self._panel_height + TICK + BETWEEN_ROWS
        middle = (EDGE + top) / 2
        shapes += (
            Text(EDGE + TEXT_SIZE + at * LINE, middle, line, turned=True) for at, line in enumerate(y_title)
        )
        return shapes, bottom

    def _y_ticks(self) -> list[tuple[float, list[str]]]:
        """Each label in as many lines as there is room for between its neighbours."""
        ticks = self._y.ticks(min(max(int(self._panel_height / ROOM_UP), 2), MOST_TICKS), self._comma)
        most_lines = max(int(_closest(ticks) * self._panel_height / LINE), 1)
        room = (0.45 if most_lines == 1 else 0.36) * self._width
        labelled = []
        for share, label in ticks:
            lines = _lines(label, room)
            if len(lines) > most_lines:
                lines[most_lines - 1 :] = [shortened(" ".join(lines[most_lines - 1 :]), room, FIGURE_FACE)]
            labelled.append((share, lines))
        return labelled

    def _x_axis(self, box: Box, labelled: bool) -> tuple[list[Shape], float]:
        """Its shapes, and how far down they reach."""
        ticks = self._x.ticks(min(max(int(box.width / ROOM_ACROSS), 2), MOST_TICKS), self._comma)
        places = [box.left + share * box.width for share, _ in ticks]
        marks = (((x, box.bottom), (x, box.bottom + TICK)) for x in places)
        shapes: list[Shape] = [Lines((((box.left, box.bottom), (box.right, box.bottom)), *marks), BLACK)]
        top = box.bottom + TICK + GAP / 2
        if not labelled:
            return shapes, top
        labels, depth = _x_labels(places, [label for _, label in ticks], _closest(ticks) * box.width, top)
        title = _lines(self._figure.x.label, box.width + BETWEEN_COLUMNS - GAP)
        top += depth + GAP
        shapes += [*labels, *stacked(title, box.left + box.width / 2, top + len(title) * LINE / 2, "middle")]
        return shapes, top + len(title) * LINE

    def _legend(self, top: float) -> tuple[list[Shape], float]:
        """In as few rows as fit, and how far down it reaches."""
        keys: dict[str, Mark] = {}
        for mark in self._marks:
            if mark.label:
                keys.setdefault(mark.label, mark)
        if not keys:
            return [], top
        beside = KEY_WIDTH + 2 * GAP
        labels = [_lines(label, self._width - 2 * EDGE - beside) for label in keys]
        for rows in range(1, len(keys) + 1):
            across = ceil(len(keys) / rows)
            widths = [beside + max(map(_widest, labels[at::across])) + BETWEEN_KEYS for at in range(across)]
            if sum(widths) <= self._width:
                break
        shapes: list[Shape] = []
        top += 2 * GAP
        for at, (mark, lines) in enumerate(zip(keys.values(), labels, strict=True)):
            column = at % across
            left = (self._width - sum(widths) + BETWEEN_KEYS) / 2 + sum(widths[:column])
            height = max(map(len, labels[at - column : at - column + across])) * LINE + 1
            shapes += key_of(
                mark, Box(left, top + (height - KEY_HEIGHT) / 2, KEY_WIDTH, KEY_HEIGHT), self._palette
            )
            shapes += stacked(lines, left + beside, top + height / 2, "start")
            if column == across - 1 or at == len(keys) - 1:
                top += height
        return shapes, top


def _y_axis(box: Box, ticks: list[tuple[float, list[str]]], labelled: bool) -> Iterator[Shape]:
    places = [box.bottom - share * box.height for share, _ in ticks]
    marks = (((box.left - TICK, y), (box.left, y)) for y in places)
    yield Lines((((box.left, box.top), (box.left, box.bottom)), *marks), BLACK)
    if labelled:
        for y, (_, lines) in zip(places, ticks, strict=True):
            yield from stacked(lines, box.left - TICK - GAP, y, "end")


def _x_labels(places: list[float], labels: list[str], room: float, top: float) -> tuple[list[Shape], float]:
    """The labels, and how deep they are. Where they would touch, numbers are thinned out and names turned."""
    longest_word = _widest([word for label in labels for word in label.split(" ")]) + GAP
    if longest_word > room and not all(
        label[:1].isdigit() or label[1:2].isdigit() for label in labels if label
    ):
        labels = [shortened(label, TURNED_LABEL_ROOM, FIGURE_FACE) for label in labels]
        drop = BASELINE_DROP * TEXT_SIZE
        turned = (
            Text(x + drop, top + 1, label, "end", turned=True)
            for x, label in zip(places, labels, strict=True)
        )
        return list(turned), _widest(labels)
    every = ceil(longest_word / room)
    stacks = [_lines(label, every * room - GAP + 1e-6) for label in labels[::every]]
    shapes = [
        shape
        for x, lines in zip(places[::every], stacks, strict=True)
        for shape in stacked(lines, x, top + len(lines) * LINE / 2, "middle")
    ]
    return shapes, max(map(len, stacks), default=0) * LINE
