"""Figures as pictures. Each is laid out once as plain shapes, which every format then spells or paints.

matplotlib's own axes cost a fifth of a second for each figure, more than the rest of a report. They serve
only `draw`, for someone who wants to rework a figure in Python.
"""

from functools import lru_cache
from typing import TYPE_CHECKING

from fertreport.document.drawing.chart import laid_out
from fertreport.document.drawing.shapes import Drawing
from fertreport.document.drawing.svg import as_svg
from fertreport.document.figure import Figure
from fertreport.settings.report import ReportSettings

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas


@lru_cache(maxsize=64)
def drawing_of(figure: Figure, look: ReportSettings) -> Drawing:
    return laid_out(figure, look)


def figure_bytes(figure: Figure, look: ReportSettings, format: str = "svg") -> bytes:
    """The figure as "svg", "pdf", or "png" at 300 dpi."""
    return _encoded(drawing_of(figure, look), format)


@lru_cache(maxsize=128)
def _encoded(drawing: Drawing, format: str) -> bytes:
    """Drawings are equal if their shapes are, so a figure that every report has is encoded once."""
    if format == "svg":
        return as_svg(drawing).encode()
    from fertreport.document.drawing.painting import as_pdf, as_png

    return as_png(drawing) if format == "png" else as_pdf(drawing)


def draw(figure: Figure, look: ReportSettings, titled: bool = False) -> "Canvas":
    """The figure on matplotlib's axes."""
    from fertreport.document.drawing.editable import on_axes

    return on_axes(figure, look, titled)
