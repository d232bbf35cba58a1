"""A figure must put each value where its axis says that it is."""

from dataclasses import replace
from io import BytesIO
from itertools import pairwise
from math import inf, nan
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from fertreport.document.drawing import draw, drawing_of, figure_bytes
from fertreport.document.drawing.shapes import BASELINE_DROP, Dots, Lines, Text, width_of
from fertreport.document.figure import Areas, Axis, Bars, Figure, Intervals, Line, Panel, Points, Rule
from fertreport.settings.report import ReportSettings
from tests.document.writers import samples

LOOK = ReportSettings()
SQUARE = [np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])]
EVERY_MARK = (
    Line([1, 2, 3], [2, 1, 3], "Line", markers=True, lower=[1, 0, 2], upper=[3, 2, 4]),
    Points([1, 2], [1, 2], "Points", series=5),
    Bars([1, 2], [1, nan], "Bars"),
    Intervals([2], [1], [3], [2], "Intervals", series=1),
    Rule(2, "Rule"),
)


def figure_of(*marks, x=None, y=None, **more):
    return Figure("Title", "Alt", (Panel(marks),), x or Axis(), y or Axis(), **more)


def shapes(figure, kind, look=LOOK):
    return [shape for shape in drawing_of(figure, look).shapes if isinstance(shape, kind)]


def ticks(figure, align):
    """The value and place of each label on the horizontal axis ("middle") or the upright one ("end")."""
    texts = [text for text in shapes(figure, Text) if text.align == align]
    values = [float(text.text.replace("−", "-").replace(",", "")) for text in texts]
    return values, [text.x if align == "middle" else text.y - BASELINE_DROP * text.size for text in texts]


@given(
    st.lists(st.integers(-1000, 1000), min_size=1, max_size=6),
    st.integers(-7, 7),
    st.sampled_from([Axis(), Axis(from_zero=True), Axis(downward=True), Axis(log=True)]),
)
def test_a_point_read_off_the_axes_has_its_value(integers, power, axis):
    values = np.array(integers) * 10.0**power
    values = np.abs(values) + 10.0**power if axis.log else values
    straight = np.log10 if axis.log else np.asarray
    figure = figure_of(Points(values, values), x=axis, y=axis)
    (dots,) = shapes(figure, Dots)
    for align, places in zip(("middle", "end"), np.array(dots.centres).T, strict=True):
        labels, label_places = ticks(figure, align)
        assert len(set(labels)) == len(labels) >= 2
        slope = (label_places[-1] - label_places[0]) / np.diff(straight([labels[0], labels[-1]]))
        expected = label_places[0] + slope * (straight(values) - straight(labels[0]))
        assert places == pytest.approx(expected, abs=0.02)


def test_a_line_does_not_bridge_a_missing_value():
    figure = figure_of(Line([1, 2, 3, 4, 5, 6], [1, 2, nan, 3, inf, 1]))
    assert [len(trace) for trace in shapes(figure, Lines)[0].traces] == [2, 1, 1]
    assert len(shapes(figure, Dots)[0].centres) == 2


def test_bars_stand_on_zero():
    figure = figure_of(Bars([1, 2], [50, 100]))
    short, tall = (np.ptp(np.array(ring)[:, 1]) for ring in shapes(figure, Lines)[0].traces)
    assert tall == pytest.approx(2 * short, abs=0.02)


def test_axes_take_the_decimal_comma_and_years_no_separator():
    figure = figure_of(Line([2001, 2015], [0.1, 0.5]))
    labels = {text.text for text in shapes(figure, Text, ReportSettings(decimal_comma=True))}
    assert {"2010", "0,30"} <= labels


@pytest.mark.parametrize("half", [False, True])
def test_long_names_stay_on_the_picture_and_apart(half):
    names = tuple(enumerate(f"{at} {samples.AWKWARD[3]}" for at in range(8)))
    marks = [Line([0, 7], [0, 7], f"Series {at} " + "with a long name " * at, at) for at in range(6)]
    x = Axis("Words " * 40, tuple((at, f"{15 + 5 * at}-{19 + 5 * at}") for at in range(8)))
    figure = figure_of(*marks, x=x, y=Axis("Up", names, downward=True), half=half)
    drawing, spans = drawing_of(figure, LOOK), []
    for text in (text for text in shapes(figure, Text) if not text.turned):
        left = text.x - {"start": 0, "middle": 0.5, "end": 1}[text.align] * width_of(text.text)
        spans.append((round(text.y), left, left + width_of(text.text)))
    assert all(left >= 0 and right <= drawing.width and 0 < y < drawing.height for y, left, right in spans)
    assert all(a[2] < b[1] for a, b in pairwise(sorted(spans)) if a[0] == b[0])


@pytest.mark.parametrize(
    "figure",
    [
        figure_of(*EVERY_MARK),
        figure_of(Areas((SQUARE,), None, "None", ((0.5, 0.5, "<Name> & $x$"),))),
        figure_of(Line([], []), Intervals([nan], [nan], [nan], [0]), Rule(nan), x=Axis(log=True)),
        replace(
            figure_of(), panels=(Panel(EVERY_MARK, samples.HINDI),) * 5, columns=3, row_titles=("A", "B")
        ),
    ],
    ids=["marks", "map", "nothing", "panels"],
)
def test_every_format_draws_every_mark(figure):
    svg = figure_bytes(figure, LOOK, "svg")
    assert ElementTree.fromstring(svg).tag.endswith("svg")
    assert b"nan" not in svg
    png = Image.open(BytesIO(figure_bytes(figure, LOOK, "png")))
    assert (png.width, round(png.info["dpi"][0]), png.getextrema()) == (1950, 300, (0, 255))
    assert figure_bytes(figure, LOOK, "pdf").startswith(b"%PDF")
    assert len(draw(figure, LOOK).axes) == len(figure.panels)


def test_the_png_has_ink_where_the_drawing_has_a_dot():
    figure = figure_of(Intervals([1, 4, 2], [nan] * 3, [nan] * 3, [0, 1, 5]))
    png = Image.open(BytesIO(figure_bytes(figure, ReportSettings(style="sas"), "png")))
    (dots,) = shapes(figure, Dots)
    assert [png.getpixel((x * 300 / 72, y * 300 / 72)) for x, y in dots.centres] == [(0x11, 0x22, 0x77)] * 3


def test_equal_figures_of_two_reports_are_encoded_once():
    assert figure_bytes(samples.figure(), LOOK, "png") is figure_bytes(samples.figure(), LOOK, "png")
