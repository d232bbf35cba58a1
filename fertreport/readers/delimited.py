"""Text tables: values parted by commas, semicolons, tabs or spaces, perhaps under a title."""

import csv
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import polars as pl

from fertreport.errors import InputError
from fertreport.readers.source import Source

SEPARATORS = (",", ";", "\t", " ")


def open_delimited(path: Path) -> Source:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines(keepends=True)
        separator, width = _shape(lines)
        rows = [(number, cells) for number, cells in _rows(lines, separator) if any(cells)]
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(path.name, "this is not a table in UTF-8 text.", "Save it as CSV UTF-8.") from error
    if not rows:
        raise InputError(path.name, "the file is empty.", "Check that it was saved in full.")
    top = next(index for index, (_, cells) in enumerate(rows) if len(cells) == width)
    (header_line, header), body = rows[top], rows[top + 1 :]
    for number, cells in body:
        if len(cells) != width:
            cause = f"there are {len(cells)} cells where the header has {width}."
            raise InputError(
                f"{path.name}, row {number}", cause, "Check the row for a stray or lost separator."
            )
    names = tuple(name.strip() for name in header)

    def load(wanted: list[str]) -> pl.DataFrame:
        positions = {name: names.index(name) for name in wanted}
        return pl.DataFrame(
            [pl.Series(name, [cells[at] for _, cells in body], pl.String) for name, at in positions.items()]
        )

    row_numbers = np.array([number for number, _ in body], int)
    return Source(
        path, names, load, row_numbers=row_numbers, preamble="".join(lines[: header_line - 1]).strip()
    )


def _rows(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    return enumerate(map(str.split, lines) if separator == " " else csv.reader(lines, delimiter=separator), 1)


def _shape(lines: list[str]) -> tuple[str, int]:
    """The first separator that gives most rows the same number of cells, and that number."""
    for separator in SEPARATORS:
        widths = Counter(len(cells) for _, cells in islice(_rows(lines, separator), 200) if any(cells))
        if widths and (width := widths.most_common(1)[0][0]) > 1:
            return separator, width
    return ",", 1
