"""One column as the file holds it, and its meaning as numbers, dates, ages or categories."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from string import ascii_letters

import numpy as np
import polars as pl

from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.readers.notation import (
    Notation,
    decimal_mark,
    needs_order,
    order_shown,
    parse_date,
    parse_numbers,
)
from fertreport.results.months import century_month

# The last of these are the special missing values of Stata and SAS, as they appear in exported text.
BLANKS = (
    *("", ".", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "#N/A", "#NULL!"),
    *(f".{letter}" for letter in ascii_letters + "_"),
)
# Wide enough for the Nepali calendar; narrow enough to catch codes such as 9999.
LATEST_CMC = 2_700
YOUNGEST_USUAL_MOTHER = 10
_FIX_OR_DECLARE = 'Fix the cell, or add it to survey.missing if it means "unknown".'


@dataclass(frozen=True, eq=False)
class Categories:
    """`codes` index `values` and `names`, and are −1 where the cell is empty."""

    codes: Integers
    values: tuple[float | str, ...]
    names: tuple[str, ...]

    def positions(self, wanted: Sequence[float | str]) -> list[int]:
        """The categories named in `wanted`, by code or by label."""
        keys = {comparable(item) for item in wanted}
        pairs = enumerate(zip(self.values, self.names, strict=True))
        return [index for index, pair in pairs if keys & {comparable(item) for item in pair}]


@dataclass(frozen=True, eq=False)
class Column:
    file: str
    cells: pl.Series
    row_numbers: Integers
    label: str
    value_labels: Mapping[float | str, str]
    missing: tuple[float | str, ...]
    notation: Notation = field(default_factory=Notation)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def name(self) -> str:
        return self.cells.name

    @property
    def described(self) -> str:
        """The name, with the label if the file has one."""
        return f"{self.name}, “{self.label}”" if self.label and self.label != self.name else self.name

    def keep(self, rows: Mask) -> "Column":
        if rows.all():
            return self
        return replace(self, cells=self.cells.filter(rows), row_numbers=self.row_numbers[rows])

    def place(self, row: int) -> str:
        return f"{self.file}, row {self.row_numbers[row]}, column {self.name}"

    def reject(self, bad: Mask, cause: str, cure: str) -> None:
        """Stop at the first bad row, if there is one. `{cell}` in the cause stands for its content."""
        if bad.any():
            row = int(bad.argmax())
            cell = self.cells[row]
            shown = "an empty cell" if cell in (None, "") else f'"{plain(cell)[:80]}"'
            others = f" ({bad.sum():,} rows are like this.)" if bad.sum() > 1 else ""
            raise InputError(self.place(row), cause.replace("{cell}", shown) + others, cure)

    @cached_property
    def text(self) -> pl.Series:
        """Trimmed text, and null where the cell is blank."""
        return _without(self.cells.cast(pl.String).str.strip_chars(), BLANKS)

    @property
    def filled(self) -> Mask:
        return (self.cells if self._is_numeric else self.text).is_not_null().to_numpy()

    @property
    def _is_numeric(self) -> bool:
        return self.cells.dtype.is_numeric()

    @property
    def _stated(self) -> pl.Series:
        """The text, less the words that are declared missing."""
        words = [code.strip().lower() for code in self.missing if isinstance(code, str)]
        if not words:
            return self.text
        return self.text.set(self.text.str.to_lowercase().is_in(words).fill_null(False), None)

    def numbers(self, what: str = "a number") -> Vector:
        """NaN where the cell is blank."""
        if self._is_numeric:
            values = self.cells.cast(pl.Float64).to_numpy()
            bad = np.isinf(values)
        else:
            text = self._stated
            if (decimal := decimal_mark(text, self.notation)) is None:
                self.reject(
                    text.str.contains(r"\d[.,]\d").fill_null(False).to_numpy(),
                    "{cell} could hold a decimal mark or a thousands separator.",
                    'Set survey.decimal to "." or "," to say which is the decimal mark.',
                )
            values = parse_numbers(text, decimal or ".").to_numpy()
            bad = ~np.isfinite(values) & text.is_not_null().to_numpy()
        self.reject(bad, f"{{cell}} is not {what}.", _FIX_OR_DECLARE)
        return values

    def counts(self) -> Vector:
        """Whole numbers from 0 up, with no blanks."""
        values = self.numbers()
        bad = ~(values >= 0) | (values != np.floor(values)) | (values > 1e12)
        self.reject(bad, "{cell} is not a count.", "Give a whole, unweighted number from 0 up.")
        return values

    def dates(self) -> Vector:
        """Century-month codes, and NaN where the date is blank or declared missing."""
        if self.cells.dtype == pl.Date:
            year, month = self.cells.dt.year(), self.cells.dt.month().cast(pl.Int32)
            values = century_month(year, month).cast(pl.Float64).to_numpy()
        else:
            values = self._dates_as_written()
        bad = (values < 1) | (values > LATEST_CMC) | (values > np.floor(values))
        self.reject(bad, "{cell} is not a date or a century-month code.", _FIX_OR_DECLARE)
        return values

    def _dates_as_written(self) -> Vector:
        cells = self.cells
        if not self._is_numeric:
            # A spreadsheet may show the code 1494 as 1,494 or as 1494,00.
            cells = self._stated.str.replace(r"^(\d)[,.'\s](\d{3})$|^(\d+),0+$", "${1}${2}${3}")
        values = cells.cast(pl.Float64, strict=False).to_numpy(writable=True)
        declared = np.isin(values, [code for code in self.missing if not isinstance(code, str)])
        values[declared] = np.nan
        written = (
            cells.is_not_null().to_numpy()
            & ~declared
            & ~((values <= LATEST_CMC) & (values == np.floor(values)))
        )
        if written.any():
            values[written] = self.keep(written)._calendar_dates()
        return values

    def _calendar_dates(self) -> Vector:
        # "3.2020" is March 2020, so text must not pass through a number.
        cells = self.cells if self._is_numeric else self.text
        distinct = cells.unique()
        codes = cells.replace_strict(distinct, range(len(distinct))).to_numpy()
        texts = [plain(value) for value in distinct]
        order = self.notation.date_order or order_shown(texts)
        if order is None:
            self.reject(
                np.array([needs_order(text) for text in texts])[codes],
                "in {cell} the day and the month could be either way round.",
                'Set survey.date_order to "dmy" or "mdy".',
            )
        values = np.array([parse_date(text, order or "dmy") for text in texts], float)[codes]
        cure = (
            f"Write dates as 2020-03-15, with the year in full, or as century-month codes. {_FIX_OR_DECLARE}"
        )
        self.reject(np.isnan(values), "{cell} is not a date.", cure)
        return values

    def categories(self) -> Categories:
        """Distinct values in order, each named by its value label if it has one."""
        cells = self.cells if self._is_numeric else self._numbers_or_text()
        distinct = cells.drop_nulls().unique().sort()
        if self.cells.dtype == pl.Enum and distinct.dtype == pl.String:
            levels = self.cells.drop_nulls().unique().sort().cast(pl.String).str.strip_chars()
            distinct = levels.filter(levels.is_in(distinct.implode())).unique(maintain_order=True)
        if distinct.is_empty():
            return Categories(np.full(len(cells), -1), (), ())
        codes = cells.replace_strict(distinct, range(len(distinct)), default=-1, return_dtype=pl.Int64)
        values = tuple(float(v) if isinstance(v, int) and abs(v) < 2**53 else v for v in distinct)
        names = tuple(self.value_labels.get(value) or plain(value) for value in values)
        return Categories(codes.to_numpy(), values, names)

    def kinds(self) -> Categories:
        """Categories, where typed names that differ only in case or spacing take their commonest spelling."""
        found = self.categories()
        if self._is_numeric:
            return found
        spellings: dict[str, list[int]] = {}
        for index, value in enumerate(found.values):
            spellings.setdefault(comparable(value), []).append(index)
        if len(spellings) == len(found.values):
            return found
        sizes = np.bincount(found.codes + 1, minlength=len(found.values) + 1)[1:]
        target, kept = np.full(len(sizes) + 1, -1), []
        for position, indices in enumerate(spellings.values()):
            target[indices] = position
            kept.append(max(indices, key=sizes.__getitem__))
        values, names = (tuple(each[index] for index in kept) for each in (found.values, found.names))
        return Categories(target[found.codes], values, tuple(map(str, names)))

    def _numbers_or_text(self) -> pl.Series:
        """Numbers, unless they would run distinct codes together, as with 1.1 and 1.10."""
        distinct = self.text.drop_nulls().unique()
        numbers = distinct.cast(pl.Float64, strict=False).to_numpy()
        if not (np.abs(numbers) < 2**53).all():
            return self.text
        exact = (numbers % 1 == 0).all() or len(np.unique(numbers)) == len(numbers)
        return self.text.cast(pl.Float64) if exact else self.text

    def matches(self, wanted: Sequence[float | str]) -> Mask:
        found = self.categories()
        return np.isin(found.codes, found.positions(wanted))

    def identifiers(self) -> pl.Series:
        """Text that is the same for 7, 7.0 and "007", so that files of different formats can be linked."""
        if self.cells.dtype.is_integer():
            return self.cells.cast(pl.String)
        return self.text.str.replace(r"^0*(\d+)(?:\.0+)?$", "$1")


def plain(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def comparable(value: float | str) -> str:
    """The same for spellings that differ only in letter case, spacing or the way an accent is stored."""
    text = " ".join(unicodedata.normalize("NFC", plain(value)).casefold().split())
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def _without(text: pl.Series, words: Sequence[str]) -> pl.Series:
    return text.to_frame().select(pl.when(~pl.first().is_in(words)).then(pl.first())).to_series()
