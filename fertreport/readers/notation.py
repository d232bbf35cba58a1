"""Numbers and dates as people write them. What could be read in two ways is never guessed."""

import calendar
import re
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from fertreport.results.months import MONTH_NAMES, century_month

_TIME = r"(?:[t ]\s*\d{1,2}:\d\d.*)?"
# 2020.5 may be a year with a fraction, so it is not taken for May.
_YEAR_FIRST = re.compile(r"(?!\d+\.\d+$)(\d{4})(?:[-/.]\s?|m)(\d{1,2})(?:[-/.]\s?(\d{1,2}))?" + _TIME)
_PACKED = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)?")
_YEAR_LAST = re.compile(r"(?:(\d{1,2})[-/.]\s?)?(\d{1,2})[-/.]\s?(\d{4})" + _TIME)
_NAMED = re.compile(r"(?:(\d{1,2})[-/. ]*)?([a-z]{3,9})[-/., ]*(?:(\d{1,2})[-/., ]+)?(\d{4})" + _TIME)


@dataclass(frozen=True)
class Notation:
    """`decimal` and `date_order` are None until a setting, or the file itself, settles them.

    `points_may_group` marks a file from a place where 5.200 can mean 5200.
    """

    decimal: str | None = None
    date_order: str | None = None
    points_may_group: bool = False
    decimal_if_unclear: str | None = None


def other_mark(mark: str) -> str:
    return "." if mark == "," else ","


def _grouped(mark: str) -> str:
    """Digits in threes, or in India's twos before a last three: 182,000 or 1,82,000."""
    return rf"^[-+]?[1-9](?:\d{{0,2}}(?:[{mark}]\d{{3}})+|\d?(?:[{mark}]\d\d)+[{mark}]\d{{3}})"


def decimal_mark(text: pl.Series, notation: Notation) -> str | None:
    """The column's decimal mark, or None if its marks could as well part the thousands."""
    if notation.decimal:
        return notation.decimal
    commas, points = (text.filter(text.str.contains(rf"^[-+\d .,]*[{mark}]\d")) for mark in ",.")
    if commas.is_empty() and (points.is_empty() or not notation.points_may_group):
        return "."
    for cells, mark, other in ((points, ".", ","), (commas, ",", ".")):
        if not cells.str.contains(_grouped(mark) + rf"(?:[{other}]\d+)?$").all():
            return mark
        if cells.str.contains(rf"[{mark}]\d+[.,]").any():
            return other
    return notation.decimal_if_unclear


def parse_numbers(text: pl.Series, decimal: str) -> pl.Series:
    """Null where the text is not a number."""
    if decimal == ".":
        plain = text.cast(pl.Float64, strict=False)
        if plain.null_count() == text.null_count():
            return plain
    marks = other_mark(decimal) + r"\s'’"
    cell = pl.first().str.replace("−", "-")
    is_grouped = cell.str.contains(_grouped(marks) + rf"(?:[{decimal}]\d+)?$")
    bare = pl.when(is_grouped).then(cell.str.replace_all(f"[{marks}]", "")).otherwise(cell)
    if decimal == ",":
        bare = pl.when(~bare.str.contains(".", literal=True)).then(bare.str.replace(",", "."))
    return text.to_frame().select(bare.cast(pl.Float64, strict=False)).to_series()


def month_number(name: str) -> int | None:
    """Of an English month's name, or of its first three letters or more."""
    starts = (n for n, month in enumerate(MONTH_NAMES, 1) if month.lower().startswith(name.lower()))
    return next(starts, None) if len(name) >= 3 else None


def order_shown(texts: Iterable[str]) -> str | None:
    """ "dmy" or "mdy", if some of these dates can be read in that order alone and none in the other alone."""
    pairs = [(int(m[1]), int(m[2])) for text in texts if (m := _YEAR_LAST.fullmatch(text.lower())) and m[1]]
    day_first, month_first = any(a > 12 >= b for a, b in pairs), any(b > 12 >= a for a, b in pairs)
    return None if day_first == month_first else "dmy" if day_first else "mdy"


def shows_order(text: str) -> bool:
    return order_shown([text.strip()]) is not None


def needs_order(text: str) -> bool:
    return parse_date(text, "dmy") != parse_date(text, "mdy")


def parse_date(text: str, order: str) -> int | None:
    """The century-month code of a calendar date, or None if the text is not one."""
    text = text.lower()
    if match := _YEAR_FIRST.fullmatch(text) or _PACKED.fullmatch(text):
        year, month, day = int(match[1]), int(match[2]), int(match[3] or 1)
    elif match := _YEAR_LAST.fullmatch(text):
        day, month, year = int(match[1] or 1), int(match[2]), int(match[3])
        if match[1] and order == "mdy":
            day, month = month, day
    elif match := _NAMED.fullmatch(text):
        year, month, day = int(match[4]), month_number(match[2]) or 0, int(match[1] or match[3] or 1)
    else:
        return None
    real = year >= 1900 and 1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]
    return century_month(year, month) if real else None
