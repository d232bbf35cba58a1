"""A figure on matplotlib's own axes, for someone who wants to show or rework it in Python."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from math import ceil
from textwrap import fill
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline
from matplotlib.ticker import ScalarFormatter

from fertreport.document.drawing.painting import font_families, quietly
from fertreport.document.drawing.palette import (
    BORDER_GREY,
    CROWD,
    CROWD_GREY,
    RULE_DASHES,
    RULE_GREY,
    Palette,
    dashes,
    marker,
)
from fertreport.document.drawing.shapes import TEXT_SIZE
from fertreport.document.figure import Areas, Axis, Bars, Figure, Intervals, Line, Mark, Points, Rule
from fertreport.document.language import uses_decimal_comma
from fertreport.settings.report import ReportSettings

WIDTH_INCHES = 6.5
STYLE: Any = {
    "font.size": TEXT_SIZE,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.titlesize": 9,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
}


class _ShownCanvas(Canvas):
    def _repr_png_(self) -> bytes:
        """Lets a notebook show the figure although pyplot knows nothing of it."""
        self.savefig(png := BytesIO(), format="png", dpi=120)
        return png.getvalue()


def on_axes(figure: Figure, look: ReportSettings, titled: bool) -> Canvas:
    columns = min(figure.columns, len(figure.panels))
    palette = Palette(look)
    rows = ceil(len(figure.panels) / columns)
    with _styled(figure):
        canvas = _ShownCanvas(figsize=(WIDTH_INCHES, figure.height * rows + 0.5), layout="constrained")
        FigureCanvasAgg(canvas)
        grid = canvas.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
        legend: dict[str, Any] = {}
        for at, (axes, panel) in enumerate(zip(grid, figure.panels, strict=False)):
            for mark in panel.marks:
                legend.setdefault(mark.label, _draw_mark(axes, mark, palette))
            axes.set_title(fill(panel.title, 96 // columns))
            if at + columns >= len(figure.panels):
                axes.set_xlabel(figure.x.label)
                axes.tick_params(labelbottom=True)
        for axes, title in zip(grid[columns - 1 :: columns], figure.row_titles, strict=False):
            axes.text(1.08, 0.5, fill(title, 16), transform=axes.transAxes, va="center")
        for axes in grid[len(figure.panels) :]:
            axes.remove()
        _set_axis(grid[0], "x", figure.x, look)
        _set_axis(grid[0], "y", figure.y, look)
        if rows == 1:
            grid[0].set_ylabel(figure.y.label)
        else:
            canvas.supylabel(figure.y.label, fontsize="medium")
        if titled:
            canvas.suptitle(fill(figure.title, 100), fontsize=9)
        legend.pop("", None)
        if legend:
            _add_legend(canvas, legend)
    return canvas


def _add_legend(canvas: Canvas, keys: dict[str, Any]) -> None:
    """Below the panels, in as few rows as fit."""
    labels = [fill(label, 45) for label in keys]
    for across in sorted({ceil(len(keys) / rows) for rows in range(1, len(keys) + 1)}, reverse=True):
        spacing: Any = {"ncols": across, "handlelength": 2.6, "columnspacing": 1.4}
        legend = canvas.legend(keys.values(), labels, loc="outside lower center", **spacing)
        if across == 1 or legend.get_window_extent().width < canvas.bbox.width:
            return
        legend.remove()


@contextmanager
def _styled(figure: Figure) -> Iterator[None]:
    fonts = {"font.family": font_families("".join(_texts(figure)))}
    with quietly(), matplotlib.rc_context(STYLE | fonts):
        yield


def _texts(figure: Figure) -> Iterator[str]:
    yield from figure.row_titles
    for axis in (figure.x, figure.y):
        yield axis.label + "".join(label for _, label in axis.ticks or ())
    for panel in figure.panels:
        yield panel.title + "".join(mark.label for mark in panel.marks)
        yield from (name for mark in panel.marks if isinstance(mark, Areas) for _, _, name in mark.names)


def _draw_areas(axes: Axes, mark: Areas, palette: Palette) -> Any:
    look: Any = {
        "facecolor": palette.area(mark.shade),
        "edgecolor": BORDER_GREY,
        "hatch": "////" if mark.shade is None else None,
    }
    for rings in mark.outlines:
        outline = Outline.make_compound_path(*(Outline([*ring, ring[0]], closed=True) for ring in rings))
        axes.add_artist(PathPatch(outline, linewidth=0.3, **look))
        axes.update_datalim(outline.vertices)
    for x, y, name in mark.names:
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1}
        axes.text(x, y, fill(name, 18), ha="center", va="center", fontsize=7, bbox=box)
    axes.set(aspect="equal", xmargin=0.01, ymargin=0.01)
    axes.autoscale_view()
    axes.set_axis_off()
    return Patch(linewidth=0.3, **look)


def _draw_mark(axes: Axes, mark: Mark, palette: Palette) -> Any:
    """Draws the mark and returns its key for the legend."""
    if isinstance(mark, Areas):
        return _draw_areas(axes, mark, palette)
    if isinstance(mark, Rule):
        return axes.axvline(mark.x, color=RULE_GREY, linewidth=0.7, linestyle=(0, RULE_DASHES), zorder=1)
    colour, symbol = palette.colour(mark.series), marker(mark.series)
    match mark:
        case Line():
            if mark.lower is not None and mark.upper is not None:
                axes.fill_between(
                    mark.x, mark.lower, mark.upper, color=palette.band(mark.series), linewidth=0
                )
            pattern: Any = {
                "linestyle": (0, dashes(mark.series)),
                "marker": symbol if mark.markers else "",
            }
            return axes.plot(mark.x, mark.y, color=colour, linewidth=1.1, markersize=3.2, **pattern)[0]
        case Points():
            hollow: Any = {"markerfacecolor": "none", "markeredgewidth": 0.6, "markersize": 3}
            return axes.plot(mark.x, mark.y, linestyle="", marker=symbol, color=colour, **hollow)[0]
        case Bars():
            return axes.bar(mark.x, mark.y, mark.width, color=palette.bar(mark.series), linewidth=0)
        case Intervals():
            crowded = len(mark.x) > CROWD
            axes.hlines(
                mark.y, mark.lower, mark.upper, color=CROWD_GREY if crowded else palette.accent, linewidth=0.8
            )
            dot: Any = {
                "markersize": 1.5 if crowded else 4,
                "markerfacecolor": "white" if mark.series else None,
            }
            return axes.plot(mark.x, mark.y, "o", color=palette.accent, **dot)[0]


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
        scale.set_major_formatter(
            lambda value, _: f"{value:g}".replace(".", "," if uses_decimal_comma(look) else ".")
        )
    else:
        scale.set_major_formatter(_Ticks(uses_decimal_comma(look)))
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
