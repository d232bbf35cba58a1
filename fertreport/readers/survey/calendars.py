"""The calendar in which a survey counts its months."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers
from fertreport.readers.column import Column
from fertreport.readers.source import Source, name_key
from fertreport.readers.survey.pooling import Pool
from fertreport.readers.survey.programmes import UNKNOWN_DATES
from fertreport.results.months import century_month
from fertreport.results.notes import Note

# Months to add to a code to make it Gregorian. Month 1 is September 1907 in Ethiopia (1900 there),
# April 1843 in Nepal (1900), and April 1921, for the most part, in Afghanistan (1300).
OFFSETS = {"gregorian": 0, "ethiopian": 92, "nepali": -681, "afghan": 255}
COUNTRIES = {"ET": "ethiopian", "NP": "nepali", "AF": "afghan"}
# Nepal's 1996 survey counts from the year 2000 of its calendar, and so has codes below this.
NEPALI_CENTURY = 1200
_JANUARY_2050 = century_month(2050, 1)
_IPUMS_DATE = re.compile(
    r"(?P<date>(?:intdate|dob|mar1st|kiddob)cmc)(?:_(?P<country>et|np|af))?(?P<birth>_\d+)?"
)


def on_one_calendar(
    survey: Survey, given: str | None, interviews: Column, countries: Sequence[str], pool: Pool
) -> Survey:
    """With its calendar, countries and fieldwork. Pooled surveys whose calendars differ become Gregorian."""
    # DHS keeps each country's own calendar. IPUMS-DHS does so only in dates whose names end with the country.
    ending = interviews.name.upper().partition("INTDATECMC_")[2]
    counted_as = countries if survey.choices.layout == "dhs" else [ending] * len(countries)
    offsets, notes = _offsets(given, survey.interview, interviews, counted_as, pool)
    offset = int(offsets[0])
    if (offsets != offset).any():
        survey, offset = _shifted(survey, offsets[pool.codes]), 0
    first, last = survey.interview.min() + offset, survey.interview.max() + offset
    about = replace(
        survey.about,
        notes=(*survey.about.notes, *notes),
        fieldwork=Note("survey.fieldwork", first=first, last=last),
    )
    return replace(
        survey, about=about, calendar_offset=offset, countries=tuple(dict.fromkeys(filter(None, countries)))
    )


def _shifted(survey: Survey, months: Integers) -> Survey:
    names = ("interview", "born", "marriage", "cohabitation", "first_conception")
    dates = {name: own + months for name in names if (own := getattr(survey, name)) is not None}
    births = survey.births and replace(survey.births, date=survey.births.date + months[survey.births.mother])
    return replace(survey, births=births, **dates)


def _offsets(
    given: str | None, interview: Integers, column: Column, countries: Sequence[str], pool: Pool
) -> tuple[Integers, list[Note]]:
    """For each survey, the months to add to make its dates Gregorian, and a note if there are any."""
    offsets, notes = [], []
    for survey, (name, country) in enumerate(zip(pool.names, countries, strict=True)):
        rows = pool.codes == survey
        first, latest = int(interview[rows].min()), int(interview[rows].max())
        calendar = given or _calendar_of(country, latest)
        offset = OFFSETS[calendar] + (
            NEPALI_CENTURY if calendar == "nepali" and latest < NEPALI_CENTURY else 0
        )
        if latest + offset > _JANUARY_2050 or first + offset < 1:
            raise InputError(
                column.place(int((rows & (interview == latest)).argmax())),
                f"the interview would fall in {1900 + (latest + offset - 1) // 12}.",
                "If the survey has its own calendar, set survey.calendar to "
                '"nepali", "ethiopian" or "afghan".',
            )
        if offset:
            key = "survey.notes.own_calendar" if pool.by else "survey.notes.calendar"
            notes.append(Note(key, calendar=Note(f"survey.calendars.{calendar}"), survey=name))
        offsets.append(offset)
    return np.array(offsets, np.int32), notes


def _calendar_of(country: str, latest: int) -> str:
    calendar = COUNTRIES.get(country, "gregorian")
    already_converted = {"nepali": 1100 < latest < _JANUARY_2050, "afghan": latest > 1320}
    return "gregorian" if already_converted.get(calendar) else calendar


def ipums_calendars(sources: Sequence[Source]) -> list[str]:
    """The countries whose calendars an extract's dates are in, with "" for Gregorian; the fullest first."""
    dates = defaultdict(set)
    for source in sources:
        for match in filter(None, map(_IPUMS_DATE.fullmatch, map(name_key, source.names))):
            dates[(match["country"] or "").upper()].add(match["date"])
    return sorted(dates, key=lambda country: (-len(dates[country] - {"mar1stcmc"}), country))


def in_gregorian(source: Source, calendars: Sequence[str]) -> Source:
    """An extract in which every date is Gregorian, and taken from the first calendar that has it."""
    matches = {name: _IPUMS_DATE.fullmatch(name_key(name)) for name in source.names}
    dates = {
        name: (match["date"] + (match["birth"] or "")).upper() for name, match in matches.items() if match
    }
    spellings: dict[str, dict[str, str]] = defaultdict(dict)
    for name, match in matches.items():
        if match:
            spellings[dates[name]][(match["country"] or "").upper()] = name
    added = {date: date for date in spellings if date not in source}
    dates |= added

    def load(names: list[str]) -> pl.DataFrame:
        wanted = {name: spellings[dates[name]] for name in names if name in dates}
        behind = list(dict.fromkeys(own for each in wanted.values() for own in each.values()))
        frame = source.load(list(dict.fromkeys([*(name for name in names if name not in dates), *behind])))
        columns = replace(source, load=lambda _: frame).read(behind, UNKNOWN_DATES)
        return frame.with_columns(
            _first_known(
                [(country, columns[each[country]]) for country in calendars if country in each]
            ).alias(name)
            for name, each in wanted.items()
        )

    return replace(source, names=(*source.names, *added), load=load)


def _first_known(columns: Sequence[tuple[str, Column]]) -> pl.Series:
    """Where none is known, the lowest code for that, so that "don't know" prevails over "not in universe"."""
    known, codes = [], []
    for country, column in columns:
        dates = column.dates()
        if country == "NP":
            dates = np.where(dates < NEPALI_CENTURY, dates + NEPALI_CENTURY, dates)
        known.append(pl.Series(dates + OFFSETS[COUNTRIES.get(country, "gregorian")], nan_to_null=True))
        codes.append(column.cells.cast(pl.Float64, strict=False))
    return pl.select(pl.coalesce(*known, pl.min_horizontal(codes))).to_series()
