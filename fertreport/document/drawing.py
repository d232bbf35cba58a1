"""Draws a figure with matplotlib, in greys and line patterns that survive any printer."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from math import ceil
from textwrap import fill
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import ScalarFormatter

from fertreport.document.figure import Axis, Bars, Figure, Intervals, Line, Mark, Points, Rule
from fertreport.settings.report import ReportSettings

WIDTH_INCHES = 6.5
GREYS = ("black", "0.4", "black", "0.5", "0.2", "0.6")
DASHES: tuple[Any, ...] = ("-", (0, (5, 2)), (0, (1, 1.5)), "-", (0, (6, 2, 1, 2)), (0, (3, 1)), (0, (8, 3)))
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
STYLE: Any = {
    "font.family": "sans-serif",
    "font.sans-serif": ["Liberation Sans", "Arial", "Helvetica", "DejaVu Sans"],
    "font.size": 8.5,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.titlesize": 9,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    # Text stays text, so that the viewer shapes any script and the reader can search it.
    "svg.fonttype": "none",
    "svg.hashsalt": "fertreport",
}


def figure_bytes(figure: Figure, look: ReportSettings, format: str = "svg") -> bytes:
    buffer = BytesIO()
    with _styled():
        metadata = dict.fromkeys(("Date", "Creator", "Format", "Type")) if format == "svg" else None
        draw(figure, look).savefig(buffer, format=format, dpi=300, metadata=metadata)
    return buffer.getvalue()


def draw(figure: Figure, look: ReportSettings) -> Canvas:
    columns = min(figure.columns, len(figure.panels))
    rows = ceil(len(figure.panels) / columns)
    with _styled():
        canvas = Canvas(figsize=(WIDTH_INCHES, figure.height * rows + 0.5), layout="constrained")
        grid = canvas.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
        legend: dict[str, Any] = {}
        for at, (axes, panel) in enumerate(zip(grid, figure.panels, strict=False)):
            for mark in panel.marks:
                legend.setdefault(mark.label, _draw_mark(axes, mark))
            axes.set_title(fill(panel.title, 96 // columns))
            if at + columns >= len(figure.panels):
                axes.set_xlabel(figure.x.label)
                axes.tick_params(labelbottom=True)
        for axes in grid[len(figure.panels) :]:
            axes.remove()
        _set_axis(grid[0], "x", figure.x, look)
        _set_axis(grid[0], "y", figure.y, look)
        if rows == 1:
            grid[0].set_ylabel(figure.y.label)
        else:
            canvas.supylabel(figure.y.label, fontsize="medium")
        legend.pop("", None)
        if legend:
            labels = [fill(label, 45) for label in legend]
            across = max(1, min(len(labels), 125 // (min(max(map(len, labels)), 45) + 9)))
            canvas.legend(legend.values(), labels, loc="outside lower center", ncols=across, handlelength=3)
    return canvas


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _draw_mark(axes: Axes, mark: Mark) -> Any:
    """Draws the mark and returns its key for the legend."""
    if isinstance(mark, Rule):
        return axes.axvline(mark.x, color="0.4", linewidth=0.7, linestyle=(0, (4, 3)), zorder=1)
    colour, marker = GREYS[mark.series % len(GREYS)], MARKERS[mark.series % len(MARKERS)]
    match mark:
        case Line():
            if mark.lower is not None and mark.upper is not None:
                axes.fill_between(mark.x, mark.lower, mark.upper, color="0.86", linewidth=0)
            pattern = {
                "linestyle": DASHES[mark.series % len(DASHES)],
                "marker": marker if mark.markers else "",
            }
            return axes.plot(mark.x, mark.y, color=colour, linewidth=1.1, markersize=3.2, **pattern)[0]
        case Points():
            hollow: Any = {"markerfacecolor": "none", "markeredgewidth": 0.6, "markersize": 3}
            return axes.plot(mark.x, mark.y, linestyle="", marker=marker, color=colour, **hollow)[0]
        case Bars():
            shade = ("0.75", "0.3", "0.92")[mark.series % 3]
            return axes.bar(mark.x, mark.y, mark.width, color=shade, linewidth=0)
        case Intervals():
            crowded = len(mark.x) > 60
            axes.hlines(mark.y, mark.lower, mark.upper, color="0.7" if crowded else "black", linewidth=0.8)
            dot: Any = {
                "markersize": 1.5 if crowded else 4,
                "markerfacecolor": "white" if mark.series else None,
            }
            return axes.plot(mark.x, mark.y, "o", color="black", **dot)[0]


class _Ticks(ScalarFormatter):
    def __init__(self, decimal_comma: bool) -> None:
        super().__init__()
        self._mark = "," if decimal_comma else "."

    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", self._mark)


def _set_axis(axes: Axes, name: str, axis: Axis, look: ReportSettings) -> None:
    scale = axes.xaxis if name == "x" else axes.yaxis
    if axis.log:
        axes.set(**{f"{name}scale": "log"})
        scale.set_major_formatter(lambda value, _: f"{value:g}".replace(".", ",."[not look.decimal_comma]))
    else:
        scale.set_major_formatter(_Ticks(look.decimal_comma))
    if axis.ticks is not None:
        scale.set_ticks([at for at, _ in axis.ticks], [fill(label, 44) for _, label in axis.ticks])
        scale.set_ticks([], minor=True)
    if axis.from_zero:
        axes.set(**{f"{name}lim": (0, None)})
    if axis.downward and axis.ticks:
        positions = [at for at, _ in axis.ticks]
        axes.set(**{f"{name}lim": (min(positions) - 0.6, max(positions) + 0.6)})
    if axis.downward:
        scale.set_inverted(True)
