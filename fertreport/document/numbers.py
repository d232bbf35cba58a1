"""Numbers as a typesetter would write them."""

from math import isfinite

from fertreport.document.table import Cell, Number

MINUS, DASH, ASTERISK = "−", "–", "*"
NARROW_SPACE = "\u202f"


def number_text(value: float, decimals: int = 0, decimal_comma: bool = False, form: str = "fixed") -> str:
    if not isfinite(value):
        return DASH
    if form == "p" and value < 10**-decimals:
        return "<" + number_text(10**-decimals, decimals, decimal_comma)
    if abs(value) < 1e9:
        # Halves round away from zero, as in SAS and Excel, so that a workbook shows what the PDF does.
        value *= 1 + 1e-15
    # "z" turns −0.00 into 0.00.
    text = format(value, f"z.{decimals}E" if form == "scientific" else f"z,.{decimals}f").replace("-", MINUS)
    return text.replace(",", NARROW_SPACE).replace(".", ",") if decimal_comma else text


def cell_parts(cell: Number, decimal_comma: bool = False) -> tuple[str, str]:
    """The text before the decimal mark, and the text from it on. Columns align where the two meet."""
    if not isfinite(cell.value):
        return DASH, cell.note
    if cell.withheld:
        return ASTERISK, ""
    text = number_text(cell.value, cell.decimals, decimal_comma, cell.form)
    whole, mark, fraction = text.partition("," if decimal_comma else ".")
    opening, closing = cell.around
    return opening + whole, mark + fraction + closing


def cell_text(cell: Cell, decimal_comma: bool = False) -> str:
    return "".join(cell_parts(cell, decimal_comma)) if isinstance(cell, Number) else cell or ""
