"""Draws a figure with matplotlib, in greys and line patterns that survive any printer."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from io import BytesIO
from math import ceil
from textwrap import fill
from threading import RLock
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import fontManager, get_font
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline
from matplotlib.ticker import ScalarFormatter

from fertreport.document.figure import Areas, Axis, Bars, Figure, Intervals, Line, Mark, Points, Rule
from fertreport.document.fonts import fonts_for
from fertreport.document.language import uses_decimal_comma
from fertreport.document.theme import theme_of
from fertreport.settings.report import ReportSettings

WIDTH_INCHES = 6.5
GREYS = ("0.4", "black", "0.5", "0.2", "0.6")
SAS_COLOURS = ("#A23A2E", "#01665E", "#543005", "#9D3CDB", "#7F8E1F")
_DRAWING = RLock()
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
    "svg.hashsalt": "fertreport",
}


@lru_cache(maxsize=128)
def figure_bytes(figure: Figure, look: ReportSettings, format: str = "svg") -> bytes:
    """The figure as "svg", "pdf", or "png" at 300 dpi."""
    buffer = BytesIO()
    metadata = {"svg": ("Date", "Creator", "Format", "Type"), "pdf": ("CreationDate",), "png": ()}[format]
    options: dict[str, Any] = {"format": format, "dpi": 300, "metadata": dict.fromkeys(metadata)}
    if format == "png":
        options["pil_kwargs"] = {"compress_level": 1}  # A fifth faster, and a tenth larger.
    with _styled(figure):
        _laid_out(figure, look).savefig(buffer, **options)
    return buffer.getvalue()


@lru_cache(maxsize=32)
def _laid_out(figure: Figure, look: ReportSettings) -> Canvas:
    """Laying out costs more than saving, so it is done once for all formats."""
    canvas = draw(figure, look)
    layout = canvas.get_layout_engine()
    assert layout
    layout.execute(canvas)
    canvas.set_layout_engine(None)
    return canvas


class _ShownCanvas(Canvas):
    def _repr_png_(self) -> bytes:
        """Lets a notebook show the figure although pyplot knows nothing of it."""
        self.savefig(png := BytesIO(), format="png", dpi=120)
        return png.getvalue()


def draw(figure: Figure, look: ReportSettings, titled: bool = False) -> Canvas:
    columns = min(figure.columns, len(figure.panels))
    colours = _colours(look)
    rows = ceil(len(figure.panels) / columns)
    with _styled(figure):
        canvas = _ShownCanvas(figsize=(WIDTH_INCHES, figure.height * rows + 0.5), layout="constrained")
        FigureCanvasAgg(canvas)
        grid = canvas.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
        legend: dict[str, Any] = {}
        for at, (axes, panel) in enumerate(zip(grid, figure.panels, strict=False)):
            for mark in panel.marks:
                legend.setdefault(mark.label, _draw_mark(axes, mark, colours))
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
    fallbacks = list(map(_registered, fonts_for("".join(_texts(figure)))))
    # WeasyPrint sets SVG text letter by letter, which breaks Devanagari and the like: use outlines there.
    fonts = {"font.family": ["sans-serif", *fallbacks], "svg.fonttype": "path" if fallbacks else "none"}
    # Settings are global, and a Dask worker draws on several threads.
    with _DRAWING, matplotlib.rc_context(STYLE | fonts), warnings.catch_warnings():
        # A run warns of missing fonts once, with the package to install.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@cache
def _registered(font_file: str) -> str:
    fontManager.addfont(font_file)
    return get_font(font_file).family_name


def _texts(figure: Figure) -> Iterator[str]:
    yield from figure.row_titles
    for axis in (figure.x, figure.y):
        yield axis.label + "".join(label for _, label in axis.ticks or ())
    for panel in figure.panels:
        yield panel.title + "".join(mark.label for mark in panel.marks)
        yield from (name for mark in panel.marks if isinstance(mark, Areas) for _, _, name in mark.names)


def _colours(look: ReportSettings) -> tuple[str, ...]:
    """The first is the accent. Lines also differ in pattern, so colour never carries meaning alone."""
    return (theme_of(look).accent, *(SAS_COLOURS if look.style == "sas" else GREYS))


def _tint(colour: str, strength: float) -> tuple[float, float, float]:
    red, green, blue = (1 - strength * (1 - channel) for channel in to_rgb(colour))
    return red, green, blue


def _draw_areas(axes: Axes, mark: Areas, colour: str) -> Any:
    fill_colour = "white" if mark.shade is None else _tint(colour, 0.08 + 0.72 * mark.shade)
    look: Any = {
        "facecolor": fill_colour,
        "edgecolor": "0.3",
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


def _draw_mark(axes: Axes, mark: Mark, colours: tuple[str, ...]) -> Any:
    """Draws the mark and returns its key for the legend."""
    if isinstance(mark, Areas):
        return _draw_areas(axes, mark, colours[0])
    if isinstance(mark, Rule):
        return axes.axvline(mark.x, color="0.4", linewidth=0.7, linestyle=(0, (4, 3)), zorder=1)
    colour, marker = colours[mark.series % len(colours)], MARKERS[mark.series % len(MARKERS)]
    match mark:
        case Line():
            if mark.lower is not None and mark.upper is not None:
                axes.fill_between(mark.x, mark.lower, mark.upper, color=_tint(colour, 0.14), linewidth=0)
            pattern = {
                "linestyle": DASHES[mark.series % len(DASHES)],
                "marker": marker if mark.markers else "",
            }
            return axes.plot(mark.x, mark.y, color=colour, linewidth=1.1, markersize=3.2, **pattern)[0]
        case Points():
            hollow: Any = {"markerfacecolor": "none", "markeredgewidth": 0.6, "markersize": 3}
            return axes.plot(mark.x, mark.y, linestyle="", marker=marker, color=colour, **hollow)[0]
        case Bars():
            shade = _tint(colours[0], (0.25, 0.7, 0.08)[mark.series % 3])
            return axes.bar(mark.x, mark.y, mark.width, color=shade, linewidth=0)
        case Intervals():
            crowded = len(mark.x) > 60
            axes.hlines(mark.y, mark.lower, mark.upper, color="0.7" if crowded else colours[0], linewidth=0.8)
            dot: Any = {
                "markersize": 1.5 if crowded else 4,
                "markerfacecolor": "white" if mark.series else None,
            }
            return axes.plot(mark.x, mark.y, "o", color=colours[0], **dot)[0]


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
