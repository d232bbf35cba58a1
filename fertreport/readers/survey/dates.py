"""A survey's dates, from one column or from a year and a month."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from fertreport.estimators.arrays import Mask, Vector
from fertreport.readers.column import Column
from fertreport.readers.notation import month_number, order_shown
from fertreport.results.months import century_month
from fertreport.settings.survey import YearAndMonth

DateColumns = str | YearAndMonth


def columns_of(date: DateColumns | None) -> list[str]:
    return [date.year, date.month] if isinstance(date, YearAndMonth) else [date] if date else []


def share_date_order(columns: Mapping[str, Column], dates: Iterable[str]) -> dict[str, Column]:
    """One date such as 25/03/1990 settles the order of day and month for its whole file."""
    texts = [columns[name].text for name in dates if columns[name].cells.dtype == pl.String]
    order = order_shown(text for cells in texts for text in cells.drop_nulls().unique())
    return {
        name: replace(column, notation=replace(column.notation, date_order=order))
        if order and not column.notation.date_order
        else column
        for name, column in columns.items()
    }


def read_dates(*parts: Column) -> Vector:
    """Century-month codes from one column, or from a year and a month. NaN where either is unknown."""
    if len(parts) == 1:
        return parts[0].dates()
    years, months = parts
    year = np.where(years.matches(years.missing), np.nan, years.numbers("a year"))
    years.reject(
        (year < 1900) | (year > 2120) | (year > np.floor(year)),
        "{cell} is not a year.",
        'Write years in full, or add the cell to survey.missing if it means "unknown".',
    )
    found = months.categories()
    numbers = [month_number(v) or _number(v) if isinstance(v, str) else v for v in found.values]
    month = np.array([*numbers, np.nan], float)[found.codes]
    # DHS and MICS use 97 to 99 for a month that is not known.
    # A code such as 9, declared missing for the sake of another column, is still September.
    month[months.matches([*months.missing, 97, 98, 99]) & ~np.isin(month, range(1, 13))] = np.nan
    bad = ~np.isnan(month) & ~np.isin(month, range(1, 13))
    months.reject(
        bad, "{cell} is not a month.", 'Fix the cell, or add it to survey.missing if it means "unknown".'
    )
    return century_month(year, month)


def marked_unknown(parts: Sequence[Column], date: Vector) -> Mask:
    """Dates given as inconsistent or not known, or with a year and no month."""
    marked = np.isnan(date)
    if marked.any():
        first = parts[0].keep(marked)
        has_year = first.filled & ~first.matches(first.missing) & (len(parts) == 2)
        marked[marked] = has_year | first.matches([9997, 9998, "inconsistent", "don't know"])
    return marked


def _number(text: str) -> int:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 3 else 0
