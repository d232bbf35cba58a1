"""Excel and OpenDocument workbooks."""

import datetime
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from fertreport.errors import InputError, suggest
from fertreport.readers.column import plain
from fertreport.readers.formats.damage import readable
from fertreport.readers.formats.header import (
    ROWS_INSPECTED,
    find_header,
    footnotes_of,
    header_choices,
    is_footnote,
)
from fertreport.readers.limits import check_unzipped
from fertreport.readers.notation import shows_order
from fertreport.readers.source import ROW, Source
from fertreport.results.notes import Note

Rows = list[tuple[int, list[Any]]]


def open_workbook(path: Path, sheet: str | None = None, setting: str = "survey.sheet") -> Source:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with readable(path, "Excel"):
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as parts:
                check_unzipped(path.name, sum(part.file_size for part in parts.infolist()), in_memory=True)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        titles = [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]
        if sheet is not None:
            titles = [title for title in book.sheet_names if title.strip().lower() == sheet.strip().lower()]
            if not titles:
                raise InputError(path.name, f'there is no sheet "{sheet}".', suggest(sheet, book.sheet_names))
        sheets = {title: rows for title in titles if (rows := _rows(book.get_sheet_by_name(title)))}
    if not sheets:
        raise InputError(path.name, "the workbook is empty.", "Check that it was saved in full.")
    sources = {title: _source(path, title, rows) for title, rows in sheets.items()}
    if len(sources) == 1:
        return next(iter(sources.values()))
    largest = max(sheets, key=lambda title: len(sheets[title]) * len(sources[title].names))
    if len(alike := [title for title in sources if sources[title].names == sources[largest].names]) > 1:
        cause = f"the sheets {', '.join(alike)} have the same columns."
        raise InputError(path.name, cause, f"Choose one of them with {setting}.")
    note = Note("tables.notes.largest_sheet", file=path.name, sheet=largest, setting=setting)
    return replace(sources[largest], notes=(note,))


def _rows(sheet: Any) -> Rows:
    rows = sheet.to_python(skip_empty_area=False)
    # A name merged down several rows belongs to each of them.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return [(number, row) for number, row in enumerate(rows, 1) if any(str(cell).strip() for cell in row)]


def _text(cell: Any) -> str:
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    return plain(cell)


def _refuse_half_converted(place: str, cells: list[Any]) -> None:
    """A spreadsheet set to the other order swaps day and month where it can, and leaves the rest as text."""
    days = [cell.day for cell in cells if isinstance(cell, datetime.date)]
    if len(set(days)) > 1 and max(days) <= 12:
        left = [cell for cell in cells if isinstance(cell, str) and shows_order(cell)]
        if len(left) > len(days) / 2:
            raise InputError(
                place,
                f'dates such as "{left[0]}" are text, and only those with a day up to 12 are true dates. '
                "The spreadsheet has very likely swapped their days and months.",
                "Use the file that the dates came from, or import it again with the column as text.",
            )


def _source(path: Path, sheet: str, rows: Rows) -> Source:
    start = [[_text(cell) for cell in row] for _, row in rows[:ROWS_INSPECTED]]
    top, names = find_header(start)
    body = rows[top + 1 :]
    remarks = len(body)
    while remarks and is_footnote([_text(cell) for cell in body[remarks - 1][1]]):
        remarks -= 1
    if sum(map(bool, names)) > 1 and 0 < remarks < len(body) and body[remarks][0] > body[remarks - 1][0] + 1:
        body = body[:remarks]

    def load(wanted: list[str]) -> pl.DataFrame:
        columns = [pl.Series(ROW, [number for number, _ in body], pl.Int32)]
        for name in wanted:
            position = names.index(name)
            cells = [row[position] for _, row in body]
            if all(type(cell) in (int, float) or cell == "" for cell in cells):
                columns.append(pl.Series(name, [None if c == "" else float(c) for c in cells], pl.Float64))
            else:
                _refuse_half_converted(f"{path.name}, column {name}", cells)
                columns.append(pl.Series(name, [_text(cell) for cell in cells], pl.String))
        return pl.DataFrame(columns)

    preamble = "\n".join(" ".join(filter(None, cells)) for cells in start[:top])
    opened_as = {"sheet": sheet, **header_choices(rows[top][0], start[top], names)}
    return Source(
        path, names, load, preamble=preamble, footnotes=footnotes_of(start[top + 1 :]), opened_as=opened_as
    )
