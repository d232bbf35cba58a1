"""One column as the file holds it, and its meaning as numbers, dates, ages or categories."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Mask, Vector

BLANKS = ("", ".", "NA")
# Wide enough for the Nepali calendar; narrow enough to catch codes such as 9999.
LATEST_CMC = 2_700
AGE = re.compile(r"(\d+)(?:\.0+)?(?:\s*(?:[-–—]|to)\s*(\d+))?\s*([-+])?")


@dataclass(frozen=True, eq=False)
class Categories:
    """`codes` index `values` and `names`, and are −1 where the cell is empty."""

    codes: Integers
    values: tuple[float | str, ...]
    names: tuple[str, ...]

    def positions(self, wanted: Sequence[float | str]) -> list[int]:
        """The categories named in `wanted`, by code or by label."""
        keys = {_comparable(item) for item in wanted}
        pairs = enumerate(zip(self.values, self.names, strict=True))
        return [index for index, pair in pairs if keys & {_comparable(item) for item in pair}]


@dataclass(frozen=True, eq=False)
class Column:
    file: str
    cells: pl.Series
    row_numbers: Integers
    label: str
    value_labels: Mapping[float | str, str]
    missing: tuple[float | str, ...]

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def name(self) -> str:
        return self.cells.name

    def keep(self, rows: Mask) -> "Column":
        return replace(self, cells=self.cells.filter(rows), row_numbers=self.row_numbers[rows])

    def reject(self, bad: Mask, cause: str, cure: str) -> None:
        """Stop at the first bad row, if there is one. `{cell}` in the cause stands for its content."""
        if bad.any():
            row = int(bad.argmax())
            cell = self.cells[row]
            shown = "an empty cell" if cell in (None, "") else f'"{_plain(cell)}"'
            others = f" ({bad.sum():,} rows are like this.)" if bad.sum() > 1 else ""
            place = f"{self.file}, row {self.row_numbers[row]}, column {self.name}"
            raise InputError(place, cause.replace("{cell}", shown) + others, cure)

    @cached_property
    def text(self) -> pl.Series:
        """Trimmed text, and null where the cell is blank."""
        return self.cells.cast(pl.String).str.strip_chars().replace(list(BLANKS), None)

    def numbers(self, what: str = "a number") -> Vector:
        """NaN where the cell is blank."""
        if self.cells.dtype.is_numeric():
            values = self.cells.cast(pl.Float64).to_numpy()
            bad = np.isinf(values)
        else:
            text = self.text.replace([code for code in self.missing if isinstance(code, str)], None)
            values = text.cast(pl.Float64, strict=False).to_numpy()
            bad = ~np.isfinite(values) & text.is_not_null().to_numpy()
        self.reject(bad, f"{{cell}} is not {what}.", _FIX_OR_DECLARE)
        return values

    def counts(self) -> Vector:
        """Whole numbers from 0 up, with no blanks."""
        values = self.numbers()
        bad = ~(values >= 0) | (values != np.floor(values))
        self.reject(bad, "{cell} is not a count.", "Give a whole, unweighted number from 0 up.")
        return values

    def dates(self) -> Vector:
        """Century-month codes, and NaN where the date is blank or declared missing."""
        values = self.numbers("a date")
        values = np.where(
            np.isin(values, [c for c in self.missing if not isinstance(c, str)]), np.nan, values
        )
        bad = (values < 1) | (values > LATEST_CMC) | (values - np.floor(values) > 0)
        self.reject(bad, "{cell} is not a date in century-month code.", _FIX_OR_DECLARE)
        return values

    def age_ranges(self) -> tuple[Integers, Integers]:
        """First and last completed year of cells such as 15 or 15-19. Open ends (12-, 55+) are one year."""
        found = self.categories()
        matches = [AGE.fullmatch(name) for name in found.names]
        ranges = np.array([(int(m[1]), int(m[2] or m[1])) if m else (0, -1) for m in matches] + [(0, -1)])
        first, last = ranges[found.codes].T
        self.reject((last < first) | (last > 130), "{cell} is not an age.", "Write ages as 15 or as 15-19.")
        return first, last

    def categories(self) -> Categories:
        """Distinct values in order, each named by its value label if it has one."""
        cells = self.cells if self.cells.dtype.is_numeric() else self.text
        as_numbers = cells.cast(pl.Float64, strict=False)
        if cells.dtype.is_numeric() or as_numbers.null_count() == cells.null_count():
            cells = as_numbers.fill_nan(None)
        values = tuple(cells.drop_nulls().unique().sort())
        codes = (cells.rank("dense").cast(pl.Int64) - 1).fill_null(-1).to_numpy()
        return Categories(codes, values, tuple(self.value_labels.get(v) or _plain(v) for v in values))

    def matches(self, wanted: Sequence[float | str]) -> Mask:
        found = self.categories()
        return np.isin(found.codes, found.positions(wanted))


_FIX_OR_DECLARE = 'Fix the cell, or add it to survey.missing if it means "unknown".'


def _plain(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _comparable(value: float | str) -> str:
    return _plain(value).strip().casefold()
