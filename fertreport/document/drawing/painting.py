"""A drawing as PNG or PDF, painted by matplotlib's renderers."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from io import BytesIO
from threading import RLock
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties, fontManager, get_font
from matplotlib.path import Path
from matplotlib.textpath import TextPath, text_to_path
from matplotlib.transforms import Affine2D
from PIL import Image

from fertreport.document.drawing.palette import BORDER_GREY
from fertreport.document.drawing.shapes import FONT_FAMILIES, WHITE, Box, Dots, Drawing, Lines, Text, Trace
from fertreport.document.fonts import fonts_for

DPI, INCH = 300, 72
SHARE_BEFORE = {"start": 0, "middle": 0.5, "end": 1}
SVG_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
# matplotlib's fonts are shared, and a Dask worker draws on several threads.
_PAINTING = RLock()


def as_png(drawing: Drawing) -> bytes:
    size = round(drawing.width * DPI / INCH), round(drawing.height * DPI / INCH)
    renderer = RendererAgg(*size, DPI)
    _paint(drawing, renderer)
    picture = Image.frombuffer("RGBA", size, np.asarray(renderer.buffer_rgba()))
    # Compressing is most of the cost, and a grey picture has a third as much to compress.
    picture = picture.getchannel("G") if _is_grey(drawing) else picture.convert("RGB")
    picture.save(png := BytesIO(), "PNG", compress_level=1, dpi=(DPI, DPI))
    return png.getvalue()


def as_pdf(drawing: Drawing) -> bytes:
    from matplotlib.backends.backend_pdf import PdfFile, RendererPdf

    width, height, pdf = drawing.width / INCH, drawing.height / INCH, BytesIO()
    with quietly():
        file: Any = PdfFile(pdf, metadata={"CreationDate": None})
        file.newPage(width, height)
        renderer = RendererPdf(file, DPI, height, width)
        _paint(drawing, renderer)
        renderer.finalize()
        file.finalize()
        file.close()
    return pdf.getvalue()


def outline_of(text: Text) -> str:
    """The letters as the data of an SVG path, about the text's own place."""
    with quietly():
        outline = _outline(text.text, text.size, text.align)
    return "".join(
        SVG_COMMANDS[code] + " ".join(f"{each:.2f}" for each in numbers) if code in SVG_COMMANDS else "Z"
        for numbers, code in outline.iter_segments(simplify=False)
    )


def font_families(text: str) -> list[str]:
    """The first of our fonts that is installed, and then those that the text needs besides."""
    return [_usual_family(), *map(_registered, fonts_for(text))]


@contextmanager
def quietly() -> Iterator[None]:
    with _PAINTING, warnings.catch_warnings():
        # A run warns of missing fonts once, with what to install.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@cache
def _usual_family() -> str:
    installed = set(fontManager.get_font_names())
    return next(name for name in FONT_FAMILIES if name in installed)


@cache
def _registered(font_file: str) -> str:
    fontManager.addfont(font_file)
    return get_font(font_file).family_name


@lru_cache(maxsize=2**11)
def _outline(text: str, size: float, align: str) -> Path:
    """Ticks and titles recur in every report, and shaping a text costs far more than filling it."""
    font = FontProperties(family=font_families(text), size=size)
    width = text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
    # A dollar sign would start a formula.
    letters = TextPath((0, 0), text.replace("$", r"\$"), prop=font)
    return letters.transformed(Affine2D().translate(-SHARE_BEFORE[align] * width, 0).scale(1, -1))


def _is_grey(drawing: Drawing) -> bool:
    painted = (shape for shape in drawing.shapes if not isinstance(shape, Text))
    colours = {colour for shape in painted for colour in (shape.stroke, shape.fill) if colour}
    return all(len(set(bytes.fromhex(colour[1:]))) == 1 for colour in colours)


def _paint(drawing: Drawing, renderer: Any) -> None:
    scale = renderer.points_to_pixels(1)
    to_page = Affine2D().translate(0, -drawing.height).scale(scale, -scale)
    paper = Lines((Box(-1, -1, drawing.width + 2, drawing.height + 2).ring,), fill=WHITE)
    with quietly():
        for shape in (paper, *drawing.shapes):
            pen = renderer.new_gc()
            pen.set_snap(False)
            if isinstance(shape, Text):
                _paint_text(shape, renderer, pen, to_page)
            elif isinstance(shape, Dots):
                _paint_dots(shape, renderer, pen, to_page)
            else:
                _paint_lines(shape, renderer, pen, to_page)
            pen.restore()


def _paint_text(text: Text, renderer: Any, pen: Any, to_page: Affine2D) -> None:
    if text.text.strip():
        pen.set_linewidth(0)
        place = Affine2D().rotate_deg(-90 if text.turned else 0).translate(text.x, text.y)
        renderer.draw_path(pen, _outline(text.text, text.size, text.align), place + to_page, to_rgba("black"))


def _paint_dots(dots: Dots, renderer: Any, pen: Any, to_page: Affine2D) -> None:
    if dots.centres:
        pen.set_foreground(dots.stroke)
        pen.set_linewidth(0.6)
        marker = _path(dots.corners, closed=True) if dots.corners else Path.unit_circle()
        radius = renderer.points_to_pixels(dots.radius)
        fill = to_rgba(dots.fill) if dots.fill else None
        renderer.draw_markers(
            pen, marker, Affine2D().scale(radius, -radius), Path(dots.centres), to_page, fill
        )


def _paint_lines(lines: Lines, renderer: Any, pen: Any, to_page: Affine2D) -> None:
    paths = [_path(trace, closed=lines.fill is not None) for trace in lines.traces if len(trace) > 1]
    if not paths:
        return
    pen.set_foreground(lines.stroke or WHITE)
    pen.set_linewidth(lines.width if lines.stroke else 0)
    pen.set_dashes(0, lines.dashes or None)
    if lines.hatched:
        pen.set_hatch("////")
        pen.set_hatch_color(to_rgba(BORDER_GREY))
        pen.set_hatch_linewidth(0.4)
    fill = to_rgba(lines.fill) if lines.fill else None
    renderer.draw_path(pen, Path.make_compound_path(*paths), to_page, fill)


def _path(trace: Trace, closed: bool) -> Path:
    return Path([*trace, trace[0]], closed=True) if closed else Path(trace)
