"""The shapes of each kind of mark, in a panel and in the legend."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fertreport.document.drawing.palette import (
    BORDER_GREY,
    CROWD,
    CROWD_GREY,
    MARKERS,
    RULE_DASHES,
    RULE_GREY,
    Palette,
    dashes,
    marker,
)
from fertreport.document.drawing.scales import Scale
from fertreport.document.drawing.shapes import (
    FIGURE_FACE,
    LINE_SPACING,
    TEXT_SIZE,
    WHITE,
    Box,
    Dots,
    Lines,
    Shape,
    Trace,
    stacked,
    width_of,
)
from fertreport.document.figure import Areas, Bars, Intervals, Line, Mark, Points, Rule, Values, Vector
from fertreport.document.layout import wrapped

NAME_SIZE, NAME_ROOM = 7, 80


@dataclass(frozen=True)
class Plot:
    """The part of the page on which a panel's marks are drawn."""

    box: Box
    x: Scale
    y: Scale

    def across(self, values: Values) -> Vector:
        return np.round(self.box.left + np.clip(self.x.shares(values), 0, 1) * self.box.width, 2)

    def up(self, values: Values) -> Vector:
        return np.round(self.box.bottom - np.clip(self.y.shares(values), 0, 1) * self.box.height, 2)

    def has(self, x: Values, y: Values) -> Vector:
        """1 for each point that can be shown, and NaN for the others."""
        return np.where(np.isfinite(self.x.shares(x) + self.y.shares(y)), 1.0, np.nan)


def shapes_of(marks: tuple[Mark, ...], plot: Plot, palette: Palette) -> list[Shape]:
    """Whatever is filled lies under whatever is a line, and names lie on top."""
    return [
        *(shape for mark in marks for shape in _fills(mark, plot, palette)),
        *(shape for mark in marks for shape in _strokes(mark, plot, palette)),
    ]


def key_of(mark: Mark, box: Box, palette: Palette) -> list[Shape]:
    """A sample of the mark, for the legend."""
    y = box.top + box.height / 2
    line, centre = (((box.left, y), (box.right, y)),), ((box.left + box.width / 2, y),)
    match mark:
        case Areas():
            return [_area(mark, (box.ring,), palette)]
        case Bars():
            return [Lines((box.ring,), fill=palette.bar(mark.series))]
        case Rule():
            return [_rule(line)]
        case Line():
            return list(_line(mark, line, centre, palette))
        case _:
            return [_dots(mark, centre, palette)]


def _fills(mark: Mark, plot: Plot, palette: Palette) -> Iterator[Shape]:
    if isinstance(mark, Areas):
        for rings in mark.outlines:
            traces = (_trace(plot.across(ring[:, 0]), plot.up(ring[:, 1])) for ring in map(np.asarray, rings))
            yield _area(mark, tuple(traces), palette)
    elif isinstance(mark, Bars):
        x = np.asarray(mark.x, float)
        lefts, rights = plot.across(x - mark.width / 2), plot.across(x + mark.width / 2)
        base = float(plot.up([0.0])[0])
        bars = zip(lefts.tolist(), rights.tolist(), plot.up(mark.y).tolist(), strict=True)
        blocks = [((a, base), (a, top), (b, top), (b, base)) for a, b, top in bars if not np.isnan(a + top)]
        yield Lines(tuple(blocks), fill=palette.bar(mark.series))
    elif isinstance(mark, Line) and mark.lower is not None and mark.upper is not None:
        x, lower, upper = plot.across(mark.x), plot.up(mark.lower), plot.up(mark.upper)
        bands = (
            _trace(x[run], lower[run]) + _trace(x[run], upper[run])[::-1] for run in _runs(x + lower + upper)
        )
        yield Lines(tuple(bands), fill=palette.band(mark.series))


def _strokes(mark: Mark, plot: Plot, palette: Palette) -> Iterator[Shape]:
    if isinstance(mark, Areas):
        for across, up, name in mark.names:
            yield from _name(name, float(plot.across([across])[0]), float(plot.up([up])[0]))
    elif isinstance(mark, Rule):
        if np.isfinite(at := float(plot.across([mark.x])[0])):
            yield _rule((((at, plot.box.top), (at, plot.box.bottom)),))
    elif not isinstance(mark, Bars):
        x, y = plot.across(mark.x) * plot.has(mark.x, mark.y), plot.up(mark.y)
        if isinstance(mark, Line):
            traces = tuple(_trace(x[run], y[run]) for run in _runs(x + y))
            yield from _line(mark, traces, _trace(x, y), palette)
            return
        if isinstance(mark, Intervals):
            ends = zip(
                plot.across(mark.lower).tolist(), plot.across(mark.upper).tolist(), y.tolist(), strict=True
            )
            whiskers = tuple(((a, row), (b, row)) for a, b, row in ends if not np.isnan(a + b + row))
            yield Lines(whiskers, CROWD_GREY if len(mark.x) > CROWD else palette.accent, 0.8)
        yield _dots(mark, _trace(x, y), palette)


def _trace(x: Vector, y: Vector) -> Trace:
    known = ~np.isnan(x + y)
    return tuple(zip(x[known].tolist(), y[known].tolist(), strict=True))


def _runs(values: Vector) -> list[slice]:
    """The stretches without a NaN. A line does not bridge a value that is missing."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], ~np.isnan(values), [False]]))).tolist()
    return list(map(slice, edges[::2], edges[1::2]))


def _area(mark: Areas, rings: tuple[Trace, ...], palette: Palette) -> Lines:
    return Lines(rings, BORDER_GREY, 0.3, fill=palette.area(mark.shade), hatched=mark.shade is None)


def _rule(traces: tuple[Trace, ...]) -> Lines:
    return Lines(traces, RULE_GREY, 0.7, RULE_DASHES)


def _line(mark: Line, traces: tuple[Trace, ...], points: Trace, palette: Palette) -> Iterator[Shape]:
    colour = palette.colour(mark.series)
    yield Lines(traces, colour, 1.1, dashes(mark.series))
    # A value between two gaps has no line to show it.
    marked = points if mark.markers else tuple(trace[0] for trace in traces if len(trace) == 1)
    if marked:
        yield Dots(marked, MARKERS[marker(mark.series)], 1.8, colour, colour)


def _dots(mark: Points | Intervals, centres: Trace, palette: Palette) -> Dots:
    if isinstance(mark, Points):
        return Dots(centres, MARKERS[marker(mark.series)], 1.5, palette.colour(mark.series), None)
    radius = 0.9 if len(mark.x) > CROWD else 2.2
    return Dots(centres, (), radius, palette.accent, WHITE if mark.series else palette.accent)


def _name(name: str, x: float, y: float) -> Iterator[Shape]:
    lines = wrapped(name, NAME_ROOM, FIGURE_FACE)
    width = max(map(width_of, lines)) * NAME_SIZE / TEXT_SIZE + 2
    height = len(lines) * NAME_SIZE * LINE_SPACING
    yield Lines((Box(x - width / 2, y - height / 2, width, height).ring,), fill=WHITE)
    yield from stacked(lines, x, y, "middle", NAME_SIZE)
