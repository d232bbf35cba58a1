"""A survey's dates, from one column or from a year and a month, and the calendar they are counted in."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.readers.column import Column
from fertreport.readers.notation import month_number, order_shown
from fertreport.results.months import century_month
from fertreport.results.notes import Note
from fertreport.settings.survey import YearAndMonth

DateColumns = str | YearAndMonth

# Months to add to a code to make it Gregorian. Month 1 is September 1907 in Ethiopia (1900 there),
# April 1843 in Nepal (1900), and April 1921, for the most part, in Afghanistan (1300).
OFFSETS = {"gregorian": 0, "ethiopian": 92, "nepali": -681, "afghan": 255}
COUNTRIES = {"ET": "ethiopian", "NP": "nepali", "AF": "afghan"}
_JANUARY_2050 = century_month(2050, 1)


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


def calendar_offset(
    given: str | None, interview: Integers, column: Column, survey_code: Column | None
) -> tuple[int, list[Note]]:
    """The months to add to make dates Gregorian, and a note if there are any."""
    latest = int(interview.max())
    calendar = given or _calendar_of(column, survey_code, latest)
    offset = OFFSETS[calendar]
    if calendar == "nepali" and latest < 1200:
        # Nepal's 1996 survey counts from the year 2000 of its calendar.
        offset += 1200
    if latest + offset > _JANUARY_2050 or interview.min() + offset < 1:
        raise InputError(
            column.place(int(interview.argmax())),
            f"the interview would fall in {1900 + (latest + offset - 1) // 12}.",
            'If the survey has its own calendar, set survey.calendar to "nepali", "ethiopian" or "afghan".',
        )
    note = Note("survey.notes.calendar", calendar=Note(f"survey.calendars.{calendar}"))
    return offset, [note] if offset else []


def _calendar_of(column: Column, survey_code: Column | None, latest: int) -> str:
    """DHS starts v000 with the country's code, and IPUMS-DHS ends a date's name with it."""
    _, mark, country = column.name.upper().partition("INTDATECMC_")
    if not mark and survey_code is not None and survey_code.name.lower() == "v000":
        countries = {name[:2].upper() for name in survey_code.categories().names}
        country = countries.pop() if len(countries) == 1 else ""
    calendar = COUNTRIES.get(country, "gregorian")
    already_converted = {"nepali": 1100 < latest < _JANUARY_2050, "afghan": latest > 1320}
    return "gregorian" if already_converted.get(calendar) else calendar
