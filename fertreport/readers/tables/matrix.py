"""A matrix of age misreporting, with or without a header and row labels."""

import csv
import re
from pathlib import Path

import numpy as np
import polars as pl

from fertreport.errors import InputError
from fertreport.estimators.arrays import Matrix
from fertreport.estimators.exposure import AgeGroups
from fertreport.readers.column import Column
from fertreport.readers.files import TEXT, WORKBOOKS, open_source

NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?%?")
AGE_LABEL = re.compile(r"(?<!\d)[1-6]\d(?!\d)")

# Each row's number, as the user's program shows it, and its cells.
Grid = list[tuple[int, list[str]]]


def read_matrix(path: Path, ages: AgeGroups) -> Matrix:
    """Rows are reported age groups and columns true ones, youngest first. Cells are used as they stand."""
    if not path.is_file():
        cure = 'Check the name and the folder, or set marital.matrix to "verma" for the paper\'s Table 1.'
        raise InputError(str(path), "there is no such file.", cure)
    rows = _body(path, _grid(path), ages)
    numbers = np.array([number for number, _ in rows])
    matrix = np.column_stack(
        [
            _shares(path, term, [cells[at] for _, cells in rows], numbers)
            for at, term in enumerate(ages.labels)
        ]
    )
    # A share such as 0.9 is taken to be exact to two decimals, or a row could be 0.3 short.
    decimals = next((d for d in range(2, 6) if np.allclose(matrix.round(d), matrix, 0, 1e-7)), 6)
    half_unit = 0.5 * 10.0**-decimals
    for number, term, row in zip(numbers, ages.labels, matrix, strict=True):
        # Any cell may have been rounded down, but a zero cannot have been rounded up.
        if not -half_unit * len(row) - 1e-9 <= row.sum() - 1 <= half_unit * np.count_nonzero(row) + 1e-9:
            cause = f"the shares for reported age {term} sum to {row.sum():.7g}, and not to 1."
            cure = "Give a row for each reported age group, with proportions (not percentages) that sum to 1."
            raise InputError(f"{path.name}, row {number}", cause, cure)
    return matrix


def _shares(path: Path, term: str, cells: list[str], numbers: np.ndarray) -> np.ndarray:
    plain = pl.Series(term, [cell.replace(",", ".").replace("−", "-") for cell in cells], pl.String)
    column = Column(path.name, plain, numbers, "", {}, ())
    shares = plain.cast(pl.Float64, strict=False).to_numpy()
    column.reject(~np.isfinite(shares), "{cell} is not a number.", "Give a proportion, or 0 for none.")
    column.reject(shares < 0, "{cell} is negative.", "Give a proportion from 0 to 1.")
    return shares


def _body(path: Path, grid: Grid, ages: AgeGroups) -> Grid:
    """The square of cells that is left without titles, header and row labels."""
    size = len(ages)
    cure = f"Give {size} rows of {size} numbers, for the ages {', '.join(ages.labels)}."
    while grid and _is_heading(grid[0][1]):
        (number, header), *grid = grid
        if len(header) >= size:
            _check_order([(number, cell) for cell in header[-size:]], path, ages, "column")
    if not grid:
        raise InputError(path.name, "there are no rows of numbers.", cure)
    labels = [(number, cells[0]) for number, cells in grid]
    if labelled := _are_labels([label for _, label in labels]):
        grid = [(number, cells[1:]) for number, cells in grid]
    for number, cells in grid[:size]:
        if len(cells) != size:
            raise InputError(f"{path.name}, row {number}", f"it has {len(cells)} cells, not {size}.", cure)
    if len(grid) != size:
        number = grid[min(size, len(grid) - 1)][0]
        raise InputError(f"{path.name}, row {number}", f"the matrix has {len(grid)} rows, not {size}.", cure)
    if labelled:
        _check_order(labels, path, ages, "row")
    return grid


def _is_heading(cells: list[str]) -> bool:
    """A header's first cell says little, and a title has no other."""
    return _are_labels(cells[1:] if any(cells[1:]) else cells)


def _are_labels(cells: list[str]) -> bool:
    """Mostly words, or whole numbers that are distinct ages or running positions."""
    filled = list(filter(None, cells))
    if 2 * sum(not NUMBER.fullmatch(cell) for cell in filled) > len(filled):
        return True
    if len(filled) < 2 or not all(re.fullmatch(r"\d+(\.0)?", cell) for cell in filled):
        return False
    values = np.array(filled, float)
    steps = np.diff(values)
    are_ages = values.min() >= 10 and values.max() < 65 and len(set(values)) == len(values)
    return bool(are_ages or (values.max() > 1 and (steps == 1).all()))


def _check_order(labels: list[tuple[int, str]], path: Path, ages: AgeGroups, kind: str) -> None:
    """Labels that name ages must name the right ones, since cells are taken by position."""
    found = [AGE_LABEL.search(label) for _, label in labels]
    if not all(found):
        return
    for (number, label), match, first, term in zip(labels, found, ages.edges, ages.labels, strict=False):
        if match and int(match[0]) != first:
            cause = f'the {kind} "{label}" stands where {term} should.'
            cure = f"Give the {kind}s in the order {', '.join(ages.labels)}."
            raise InputError(f"{path.name}, row {number}", cause, cure)


def _grid(path: Path) -> Grid:
    """A `Source` takes the first row for distinct names, so it serves only formats that always have them."""
    if path.suffix.lower() in TEXT:
        rows = _text_rows(path)
    elif path.suffix.lower() in WORKBOOKS:
        rows = _sheet_rows(path)
    else:
        source = open_source(path)
        columns = [column.text.fill_null("") for column in source.read(source.names).values()]
        rows = [list(cells) for cells in zip(*columns, strict=True)]
    grid = [(number, [cell.strip() for cell in cells]) for number, cells in enumerate(rows, 1)]
    grid = [(number, cells) for number, cells in grid if any(cells)]
    # Spreadsheets leave empty columns on either side of a table.
    used = [at for _, cells in grid for at, cell in enumerate(cells) if cell]
    first, last = min(used, default=0), max(used, default=0)
    return [(number, cells[first : last + 1]) for number, cells in grid]


def _text_rows(path: Path) -> list[list[str]]:
    try:
        raw = path.read_bytes()
        encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        # Only digits matter, so a label in another encoding may be garbled.
        lines = raw.decode(encoding, errors="replace").splitlines()
        last = next((line.strip() for line in reversed(lines) if line.strip()), "")
        if separator := next((mark for mark in ";\t," if mark in last), None):
            return list(csv.reader(lines, delimiter=separator))
        return [line.split() for line in lines]
    except (OSError, csv.Error) as error:
        raise InputError(path.name, "the file cannot be read as text.", "Save it as CSV.") from error


def _sheet_rows(path: Path) -> list[list[str]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        with CalamineWorkbook.from_path(path) as book:
            rows = book.get_sheet_by_index(0).to_python(skip_empty_area=False)
    except (OSError, CalamineError) as error:
        raise InputError(path.name, "the workbook cannot be read.", "Save it again, or as CSV.") from error
    return [[str(cell) for cell in row] for row in rows]
