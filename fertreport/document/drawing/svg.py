"""A drawing as SVG, which browsers and both PDF engines read."""

from html import escape

from fertreport.document.drawing.palette import BORDER_GREY
from fertreport.document.drawing.shapes import FONT_FAMILIES, Dots, Drawing, Lines, Shape, Text, Trace
from fertreport.document.fonts import fonts_for

HATCH = (
    '<defs><pattern id="hatch" width="4" height="4" patternUnits="userSpaceOnUse">'
    f'<path d="M-1 1l2-2M0 4l4-4M3 5l2-2" stroke="{BORDER_GREY}" stroke-width="0.4"/></pattern></defs>'
)


def as_svg(drawing: Drawing) -> str:
    width, height = _short(drawing.width), _short(drawing.height)
    families = ", ".join(f"'{name}'" for name in FONT_FAMILIES)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="0 0 {width} {height}" font-family="{families}, sans-serif" stroke-linejoin="round">',
        HATCH if any(isinstance(shape, Lines) and shape.hatched for shape in drawing.shapes) else "",
        f'<rect width="{width}" height="{height}" fill="#FFFFFF"/>',
        *map(_element, drawing.shapes),
        "</svg>\n",
    ]
    return "\n".join(filter(None, lines))


def _short(length: float) -> str:
    return f"{round(length, 2):g}"


def _element(shape: Shape) -> str:
    match shape:
        case Lines():
            ending = "Z" if shape.fill else ""
            outline = "".join(f"M{_points(trace)}{ending}" for trace in shape.traces if len(trace) > 1)
            dashes = f' stroke-dasharray="{" ".join(map(str, shape.dashes))}"' if shape.dashes else ""
            path = _path(outline, shape.stroke, shape.width, shape.fill, dashes)
            return path + _path(outline, None, 0, "url(#hatch)") if shape.hatched else path
        case Dots():
            return _path(_markers(shape), shape.stroke, 0.6, shape.fill)
        case Text():
            return _text(shape)


def _points(trace: Trace) -> str:
    return " ".join(f"{x:.5g} {y:.5g}" for x, y in trace)


def _path(outline: str, stroke: str | None, width: float, fill: str | None, more: str = "") -> str:
    if not outline:
        return ""
    stroked = f' stroke="{stroke}" stroke-width="{width}"' if stroke else ""
    return f'<path d="{outline}" fill="{fill or "none"}"{stroked}{more}/>'


def _markers(dots: Dots) -> str:
    radius = dots.radius
    if dots.corners:
        polygons = (tuple((x + radius * a, y + radius * b) for a, b in dots.corners) for x, y in dots.centres)
        return "".join(f"M{_points(polygon)}Z" for polygon in polygons)
    circle = "".join(f"a{radius} {radius} 0 0 0 {across:g} 0" for across in (2 * radius, -2 * radius))
    return "".join(f"M{x - radius:.5g} {y:.5g}{circle}Z" for x, y in dots.centres)


def _text(text: Text) -> str:
    x, y = _short(text.x), _short(text.y)
    turn = " rotate(-90)" if text.turned else ""
    if fonts_for(text.text):
        # WeasyPrint sets SVG text letter by letter, which breaks Devanagari and the like.
        from fertreport.document.drawing.painting import outline_of

        return f'<path d="{outline_of(text)}" transform="translate({x} {y}){turn}"/>'
    place = f'transform="translate({x} {y}){turn}"' if turn else f'x="{x}" y="{y}"'
    return f'<text {place} font-size="{text.size}" text-anchor="{text.align}">{escape(text.text)}</text>'
