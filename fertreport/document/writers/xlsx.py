"""Excel: a contents sheet, and a sheet for each table. Numbers are stored in full and shown rounded."""

import re
from io import BytesIO
from math import isfinite
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.image import Image

from fertreport.document.layout import PAGE_WIDTH, column_widths, text_width, wrapped
from fertreport.document.model import Document, Logo
from fertreport.document.numbers import MINUS, number_text
from fertreport.document.table import Number, Table
from fertreport.document.wording import Wording
from fertreport.document.writers.shared.grid import HEAVY_RULE, Grid, GridCell, GridRow, grid_of
from fertreport.document.writers.shared.page import (
    FILE_DATE,
    INCH,
    Page,
    caption_of,
    cautions_heading,
    full_title,
    headline_detail,
    notes_under,
    running_footer,
    running_header,
)

PAPER = {"A4": 9, "Letter": 1}
SIZE, LINE_SPACING, TALLEST_ROW = 10, 1.4, 409
NARROWEST_TABLE, ROOM_PER_COLUMN = 80, 3
CONTENTS, CONTENTS_WIDTHS = "contents", (22, 82)
LONGEST_NAME = 31
# "_x" in a number format leaves a space as wide as x.
SPACERS = {"": 0, "_.": text_width("."), "_)": text_width(")"), "_._)": text_width(".)")}
# LibreOffice takes the decimal mark from this French locale. Excel always takes the computer's.
COMMA_LOCALE = "[$-40C]"


def write(document: Document, path: Path) -> None:
    buffer = BytesIO()
    with Workbook(buffer, {"in_memory": True}) as workbook:
        book = _Book(workbook, document)
        book.add_contents()
        for block in document.blocks:
            if isinstance(block, Table):
                book.add_table(block)
    path.write_bytes(buffer.getvalue())


def number_format(number: Number, after: float = 0, decimal_comma: bool = False) -> str:
    """The format that shows a number as the other writers do, with `after` digits of space to its right."""
    fraction = "." + "0" * number.decimals if number.decimals else ""
    digits = f"0{fraction}E+00" if number.form == "scientific" else f"#,##0{fraction}"
    shown = number_text(number.value, number.decimals, form=number.form)
    space = _space(after)
    if number.form == "scientific":
        # LibreOffice drops a digit of the exponent before "_x", so spaces of the same widths stand in.
        space = _literal(space.replace("_0", "\u2007").replace("_.", "\u2008").replace("_)", "\u2004"))

    def section(sign: str, body: str = digits) -> str:
        opening, closing = number.around
        return _literal(opening + sign) + body + _literal(closing) + space

    locale = COMMA_LOCALE if decimal_comma else ""
    if number.form == "p":
        least = 10**-number.decimals
        below = section(number_text(0, number.decimals, decimal_comma, "p"), "")
        return f"[<{least:.{number.decimals}f}]{locale}{below};{locale}{section('')}"
    # A negative number that rounds to zero takes no sign.
    sign = "" if number.value < 0 and not shown.startswith(MINUS) else MINUS
    return f"{locale}{section('')};{locale}{section(sign)}"


def _literal(text: str) -> str:
    return '"' + text.replace('"', "") + '"' if text else ""


def _space(digits: float) -> str:
    options = [(max(round(digits - width), 0), width, spacer) for spacer, width in SPACERS.items()]
    whole, _, spacer = min(options, key=lambda option: round(abs(digits - option[0] - option[1]), 2))
    return "_0" * whole + spacer


def _sheet_names(document: Document, say: Wording) -> dict[str, str]:
    """By anchor. Whatever the wording says, Excel needs names that are short, plain and all different."""
    tables = [block for block in document.blocks if isinstance(block, Table)]
    labels = {CONTENTS: say("formats.contents")}
    for count, table in enumerate(tables, 1):
        labels[table.anchor] = table.label or say("formats.table", number=count)
    names: dict[str, str] = {}
    for anchor, label in labels.items():
        name = re.sub(r"[][:*?/\\']", "", label).strip()
        is_taken = name.lower() in map(str.lower, names.values())
        names[anchor] = name if 0 < len(name) <= LONGEST_NAME and not is_taken else anchor
    return names


class _Book:
    def __init__(self, workbook: Any, document: Document) -> None:
        self._workbook, self._document = workbook, document
        self._page, self._say = Page.of(document.look), Wording(document.look)
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}
        theme = self._page.theme
        align = "center" if theme.centred_titles else "left"
        self._titled = {"bold": True, "font_color": theme.accent, "align": align}
        title = full_title(document, self._say)
        workbook.set_properties(
            {"title": title[:255], "company": document.organisation[:255], "created": FILE_DATE}
        )
        self._names = _sheet_names(document, self._say)

    def add_contents(self) -> None:
        document, widths = self._document, list(map(float, CONTENTS_WIDTHS))
        sheet = self._sheet(self._names[CONTENTS], widths)
        if document.logo:
            self._logo(sheet, document.logo)
        plain = self._titled | {"bold": False}
        heading = self._titled | {"font_size": 12, "align": "left"}
        sheet.line(document.organisation, **plain)
        sheet.line(document.title, **self._titled, font_size=16)
        sheet.line(document.subtitle, **plain, font_size=12)
        sheet.row += 1
        for label, text in document.facts:
            sheet.pair(label, text, bold=True)
        sheet.row += 1
        if document.cautions:
            sheet.line(cautions_heading(document, self._say), bold=True, border=2)
            for caution in document.cautions:
                sheet.line(caution, border=2)
            sheet.row += 1
        sheet.line(document.verdict, bold=document.alert, border=2 if document.alert else 1)
        if document.findings or document.headlines:
            sheet.row += 1
            sheet.line(self._say("formats.findings"), **heading)
            for headline in document.headlines:
                sheet.pair(headline.label, f"{headline.value} {headline_detail(headline)}", bold=True)
            for finding in document.findings:
                sheet.line(f"• {finding}")
            sheet.line(document.findings_note, font_size=SIZE - 1)
        sheet.row += 1
        sheet.line(self._say("formats.contents"), **heading)
        for section in document.sections:
            tables = [block for block in section.blocks if isinstance(block, Table)]
            sheet.line(section.heading if tables else "", bold=True)
            for table in tables:
                name = self._names[table.anchor]
                sheet.cells.write_url(sheet.row, 0, f"internal:'{name}'!A1")
                sheet.pair(table.label or name, table.title, underline=1, font_color=self._page.theme.accent)

    def add_table(self, table: Table) -> None:
        least = column_widths(table)
        width = max(sum(least) + ROOM_PER_COLUMN * len(least), NARROWEST_TABLE)
        grid = grid_of(table, self._say.decimal_comma, width)
        sheet = self._sheet(self._names[table.anchor], grid.widths)
        sheet.line(caption_of(table, self._say), **self._titled)
        for at, row in enumerate(grid.rows):
            look = self._row_look(grid, at)
            for cell in row.cells:
                self._cell(sheet, row, cell, look)
            sheet.end_row(grid.height(row))
        for note in notes_under(table):
            sheet.line(note, font_size=SIZE - 1)
        sheet.cells.repeat_rows(0, grid.header_rows)
        sheet.cells.freeze_panes(1 + grid.header_rows, 1)
        if width > 1.2 * PAGE_WIDTH:
            sheet.cells.set_landscape()

    def format(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            usual = {"font_name": self._page.fonts.name, "font_size": SIZE, "valign": "top"}
            self._formats[key] = self._workbook.add_format(usual | properties)
        return self._formats[key]

    def _sheet(self, name: str, widths: list[float]) -> "_Sheet":
        cells, page = self._workbook.add_worksheet(name), self._page
        cells.hide_gridlines(2)
        cells.set_paper(PAPER[self._document.look.page_size])
        cells.fit_to_pages(1, 0)
        cells.set_margins(*[page.side_margin / INCH] * 2, *[page.end_margin / INCH] * 2)
        font = f'&8&"{page.fonts.name},Regular"'
        # Excel allows a header 255 characters, and reads & as the start of a code.
        left, right = (end.replace("&", "&&")[:96] for end in running_header(self._document, 90))
        left, right = (end[:-1] if end.count("&") % 2 else end for end in (left, right))
        cells.set_header(f"&L{font}{left}&R{font}{right}".replace("&[", "&\u200b["))
        codes = {"PAGE": "&P", "NUMPAGES": "&N"}
        cells.set_footer(
            f"&C{font}" + "".join(codes.get(w, w.replace("&", "&&")) for w in running_footer(self._say))
        )
        for at, width in enumerate(widths):
            cells.set_column(at, at, width * page.fonts.digit / 0.5)
        return _Sheet(self, cells, widths)

    def _logo(self, sheet: "_Sheet", logo: Logo) -> None:
        image = Image(BytesIO(logo.png))
        options = {
            "x_scale": logo.width * image.x_dpi / image.width,
            "y_scale": logo.height * image.y_dpi / image.height,
            "description": self._say("formats.logo", organisation=self._document.organisation),
        }
        sheet.cells.set_row(0, logo.height * INCH + SIZE)
        sheet.cells.insert_image(0, 0, image, options)
        sheet.row += 1

    def _row_look(self, grid: Grid, at: int) -> dict[str, Any]:
        theme, row = self._page.theme, grid.rows[at]
        look: dict[str, Any] = {"bold": row.kind in ("total", "heading")}
        for side, size in grid.rules(at, theme).items():
            look |= {side: 2 if size == HEAVY_RULE else 1, f"{side}_color": theme.rule}
        if row.is_header or row.kind == "heading":
            look |= {"font_color": theme.accent, "valign": "bottom"}
        return look

    def _cell(self, sheet: "_Sheet", row: GridRow, cell: GridCell, look: dict[str, Any]) -> None:
        number, theme = cell.number, self._page.theme
        if theme.header_fill and row.is_shaded(cell):
            look = look | {"bold": True, "font_color": theme.accent, "bg_color": theme.header_fill}
        if cell.left:
            look = look | {"align": "left", "indent": int(cell.before > 0)}
        else:
            look = look | {"align": "center" if row.kind == "spanners" else "right"}
        if row.kind == "spanners" and cell.text:
            look |= {"bottom": 1, "bottom_color": theme.rule}
        # The format pads the right side, and not an indent, which LibreOffice applies unevenly.
        after = 0 if cell.left else cell.after + 1
        if number and isfinite(number.value) and not number.withheld:
            style = self.format(**look, num_format=number_format(number, after, self._say.decimal_comma))
            sheet.cells.write_number(sheet.row, cell.column, number.value, style)
        else:
            padding = {"num_format": "@" + _space(after)} if after else {}
            sheet.text(cell.column, cell.span, cell.text, **look, **padding, text_wrap=not number)


class _Sheet:
    """A worksheet that is filled from the top. Excel does not size merged rows, so heights are set here."""

    def __init__(self, book: _Book, cells: Any, widths: list[float]) -> None:
        self._book, self.cells, self._widths = book, cells, widths
        self.row = 0

    def text(self, column: int, span: int, text: str, **look: Any) -> None:
        # The prefix keeps "=…" a text even after someone edits the cell.
        style = self._book.format(**look, quote_prefix=text.startswith(("=", "+", "-", "@")))
        if span > 1:
            self.cells.merge_range(self.row, column, self.row, column + span - 1, "", style)
        if not text:
            self.cells.write_blank(self.row, column, None, style)
        elif text.startswith("<r>"):
            # XlsxWriter would copy such a string into the file as markup.
            self.cells.write_rich_string(self.row, column, text[0], style, text[1:], style)
        else:
            self.cells.write_string(self.row, column, text, style)

    def line(self, text: str, **look: Any) -> None:
        if text:
            size = look.get("font_size", SIZE)
            self.text(0, len(self._widths), text, **look, text_wrap=True)
            self.end_row(len(wrapped(text, sum(self._widths) * SIZE / size)), size)

    def pair(self, label: str, text: str, **label_look: Any) -> None:
        self.text(0, 1, label, **label_look, text_wrap=True)
        self.text(1, 1, text, text_wrap=True)
        self.end_row(max(len(wrapped(*each)) for each in zip((label, text), self._widths, strict=True)))

    def end_row(self, lines: int, size: float = SIZE) -> None:
        self.cells.set_row(self.row, min(lines * size * LINE_SPACING + 2, TALLEST_ROW))
        self.row += 1
