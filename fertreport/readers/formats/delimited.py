"""Text tables: values parted by commas, semicolons, tabs, bars or spaces, perhaps under a title.

Python checks the shape of each row, because polars pads short rows and clips long ones without a word.
Polars then parses the wanted columns, a batch of rows at a time.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, filterfalse, islice
from pathlib import Path

import polars as pl

from fertreport.errors import InputError
from fertreport.readers import limits
from fertreport.readers.column import BLANKS
from fertreport.readers.formats.encoding import find_encoding
from fertreport.readers.formats.header import (
    ROWS_INSPECTED,
    find_header,
    footnotes_of,
    header_choices,
    is_footnote,
    opens_remarks,
)
from fertreport.readers.notation import Notation
from fertreport.readers.source import ROW, Source

SPACES = " "
MARKS = ("\t", ";", ",", "|")
BATCH_CHARACTERS = 1 << 24
# Old DOS programs end a file with Ctrl-Z.
_NOTHING = ' \t\n"\x1a\xa0'


def open_delimited(path: Path, encoding: str | None = None) -> Source:
    encoding, notes = find_encoding(path, encoding)
    with _lines(path, encoding) as lines:
        start = list(islice(lines, 5 * ROWS_INSPECTED))
    separator = _separator(start)
    rows = [(number, cells) for number, cells in _sample(start, separator) if "".join(cells).strip(_NOTHING)]
    if not rows:
        raise InputError(path.name, "the file is empty.", "Check that it was saved in full.")
    _refuse_too_many_lines(path, encoding, start)
    top, names = find_header(
        _with_phrases(rows, start) if separator == SPACES else [cells for _, cells in rows]
    )
    first_line = rows[top][0]
    return Source(
        path,
        names,
        _Body(path, encoding, separator, first_line, names).load,
        preamble="".join(start[: first_line - 1]).strip(),
        footnotes=footnotes_of([cells for _, cells in rows[top + 1 :]]),
        notes=notes,
        notation=Notation(points_may_group=separator == ";"),
        opened_as={"encoding": encoding, "separator": separator, **header_choices(*rows[top], names)},
    )


def _with_phrases(rows: list[tuple[int, list[str]]], lines: list[str]) -> list[list[str]]:
    """Above columns that are lined up with spaces, a head may be several words, one space apart."""
    ((usual, _),) = Counter(len(cells) for _, cells in rows).most_common(1)
    phrases = (re.split(r"\s{2,}|\t", lines[number - 1].strip()) for number, _ in rows)
    return [
        own if len(own) == usual < len(cells) else cells
        for own, (_, cells) in zip(phrases, rows, strict=True)
    ]


def _refuse_too_many_lines(path: Path, encoding: str, start: list[str]) -> None:
    """Counting is far quicker than parsing. Only a file whose size suggests too many rows is counted."""
    if path.stat().st_size * len(start) / sum(map(len, start)) > limits.MAX_ROWS / 2:
        with _lines(path, encoding) as lines:
            filled = islice(filterfalse(str.isspace, lines), limits.MAX_LINES + 1)
            limits.check_lines(path.name, sum(1 for _ in filled))


@contextmanager
def _lines(path: Path, encoding: str) -> Iterator[Iterator[str]]:
    try:
        with path.open(encoding=encoding) as file:
            yield file
    except UnicodeError as error:
        cure = 'Save the file as CSV UTF-8, or name its code page in survey.encoding, as in "cp1251".'
        raise InputError(path.name, f"the text is cut short, or is not in {encoding}.", cure) from error


def _split(line: str, following: Iterable[str], separator: str) -> tuple[list[str], int]:
    """The cells of the row that starts on this line, and the number of lines it takes."""
    if separator == SPACES:
        line = line.strip().replace("\t", " ")
    line = re.sub(rf'(?<=[^{separator}])" +(?=[{separator}]|$)', '"', line) if separator != SPACES else line
    reader = csv.reader(chain([line], following), delimiter=separator, skipinitialspace=True, strict=True)
    return next(reader, []), reader.line_num


def _sample(start: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    position = 0
    while position < len(start):
        cells, taken = start[position].split(separator), 1
        with suppress(csv.Error):
            cells, taken = _split(start[position], islice(start, position + 1, None), separator)
        yield position + 1, cells
        position += taken


def _separator(start: list[str]) -> str:
    """The mark that gives most rows the same number of cells. Commas may be decimal, so they lose ties."""

    def regularity(separator: str) -> float:
        rows = islice(_sample(start, separator), ROWS_INSPECTED)
        widths = Counter(len(cells) for _, cells in rows if "".join(cells).strip(_NOTHING))
        return max((n for width, n in widths.items() if width > 1), default=0) / max(widths.total(), 1)

    shares = {mark: regularity(mark) for mark in MARKS}
    best = max(shares, key=shares.__getitem__)
    if shares[best] <= 0.5 and regularity(SPACES) > max(shares[best], 0.5):
        return SPACES
    return best if shares[best] > 0.2 else ","


def _compact(cells: pl.Series) -> pl.Series:
    """Whole numbers take a quarter of the room of text. They stand in for it only where nothing is lost."""
    numbers = cells.cast(pl.Int32, strict=False)
    same = numbers.cast(pl.String).eq_missing(cells)
    return numbers if same.all() or cells.filter(~same).is_in(BLANKS).all() else cells


@dataclass(frozen=True)
class _Body:
    path: Path
    encoding: str
    separator: str
    header_line: int
    names: tuple[str, ...]

    def load(self, wanted: list[str]) -> pl.DataFrame:
        frames, batch, size, rows = [], [], 0, 0
        with _lines(self.path, self.encoding) as lines:
            for row in self._rows(lines):
                batch.append(row)
                size += len(row)
                if size > BATCH_CHARACTERS:
                    limits.check_rows(self.path.name, rows := rows + len(batch))
                    frames.append(self._parse(batch, wanted))
                    batch, size = [], 0
        if batch:
            frames.append(self._parse(batch, wanted))
        return pl.concat(frames, how="vertical_relaxed") if frames else pl.DataFrame()

    @property
    def _mark(self) -> str:
        return "," if self.separator == SPACES else self.separator

    def _parse(self, batch: list[str], wanted: list[str]) -> pl.DataFrame:
        schema = {"row": pl.Int32} | {str(position): pl.String for position in range(len(self.names))}
        text = "".join(batch).encode(errors="replace")
        table = pl.scan_csv(text, has_header=False, separator=self._mark, schema=schema)
        chosen = {ROW: "row"} | {name: str(self.names.index(name)) for name in wanted}
        frame = table.select(pl.col(own).alias(name) for name, own in chosen.items()).collect()
        return pl.DataFrame([_compact(cells) if cells.dtype == pl.String else cells for cells in frame])

    def _rows(self, lines: Iterator[str]) -> Iterator[str]:
        """Each row of data in strict CSV, after its line number."""
        mark, marks = self._mark, len(self.names) - 1
        quoted = re.compile(rf'"(?<![^{mark}]")[^"]*+(?:""[^"]*+)*+"(?![^{mark}\n])')
        nothing, regular = _NOTHING + mark, self.separator != SPACES
        below_header = islice(lines, self.header_line - 1, None)
        number = self.header_line - 1
        with suppress(csv.Error):
            number += _split(next(below_header), below_header, self.separator)[1]
        number, after_gap = max(number, self.header_line), False
        for line in below_header:
            number += 1
            if not line.lstrip(nothing):
                after_gap = True
                continue
            bare = quoted.sub("", line) if '"' in line else line
            if regular and not after_gap and bare.count(mark) == marks and '"' not in bare:
                yield f"{number}{mark}{line}"
                continue
            cells, taken = self._cells(line, below_header, number)
            after_gap = after_gap or opens_remarks(cells)
            if not (after_gap and marks and is_footnote(cells)):
                after_gap = False
                escaped = (cell.replace('"', '""') for cell in self._fitted(cells, number))
                yield mark.join([str(number), *(f'"{cell}"' for cell in escaped)]) + "\n"
            number += taken - 1

    def _cells(self, line: str, following: Iterator[str], number: int) -> tuple[list[str], int]:
        try:
            return _split(line, following, self.separator)
        except csv.Error as error:
            cause = "a quotation mark is out of place or never closed."
            raise InputError(f"{self.path.name}, row {number}", cause, "Mend the row.") from error

    def _fitted(self, cells: list[str], number: int) -> list[str]:
        """Only empty cells past the last name may be added or dropped."""
        width = len(self.names)
        if "".join(cells[width:]).strip(_NOTHING) or any(self.names[len(cells) :]):
            raise InputError(
                f"{self.path.name}, row {number}",
                f"there are {len(cells)} cells where the header has {width}.",
                "Check the row for a stray or lost separator, and that the file was not cut short.",
            )
        return (cells + [""] * width)[:width]
