"""The months that the current rates cover, which several analyses share."""

import numpy as np

from fertreport.analyses.recorder import total_size_flags
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask, Vector
from fertreport.estimators.exposure import AgeGroups, Coverage, Window
from fertreport.results.details.window import CurrentPeriod
from fertreport.results.months import month_name, year_span
from fertreport.results.notes import Note
from fertreport.results.rows import INCOMPLETE
from fertreport.settings.rates import RatesSettings
from fertreport.settings.study import Study

# Any window cuts the oldest ages a little. Up to this length before the interview, that is not marked.
CURRENT_MONTHS = 60


def last_month(survey: Survey, settings: RatesSettings) -> int | None:
    """`rates.end` as a century-month code in the survey's own calendar."""
    if settings.end is None:
        return None
    place, offset = "setting rates.end", survey.calendar_offset
    if settings.exposure == "last-year":
        cause = 'rates.exposure = "last-year" counts women by their age at the interview.'
        raise InputError(place, cause, "Leave out one of the two settings.")
    year, month = map(int, settings.end.split("-"))
    end = 12 * (year - 1900) + month - offset
    latest, earliest = int(survey.interview.max()) - 1, int(survey.born.min()) + 12 * settings.ages[0]
    if end > latest:
        cause = f"no woman was interviewed after {month_name(end + offset)}, so none reported on all of it."
        raise InputError(place, cause, f"Choose {month_name(latest + offset)} or earlier.")
    if end < earliest:
        cause = f"no woman in the survey had reached age {settings.ages[0]} by {month_name(end + offset)}."
        raise InputError(place, cause, f"Choose a month nearer to {month_name(latest + offset)}.")
    return end


def current_months(settings: RatesSettings) -> int:
    return 12 if settings.exposure == "last-year" else settings.months


def current_window(survey: Survey, settings: RatesSettings) -> Window:
    return Window.before(survey.interview, current_months(settings), end=last_month(survey, settings))


def is_recorded(survey: Survey, window: Window) -> bool:
    """Whether the birth histories reach back to the start of every woman's window."""
    return (
        survey.history_months is None or int((survey.interview - window.start).max()) <= survey.history_months
    )


def current_period(data: Dataset, settings: RatesSettings) -> CurrentPeriod:
    if not isinstance(data, Survey):
        return CurrentPeriod(12)
    months, end = current_months(settings), last_month(data, settings)
    interview = data.interview + data.calendar_offset
    years = year_span(interview.min() - months, interview.max() - 1)
    return CurrentPeriod(months, years, None if end is None else end + data.calendar_offset)


def cut_short(data: Dataset, settings: RatesSettings, ages: AgeGroups) -> Mask:
    """The age groups that the survey's age limits truncate."""
    if not isinstance(data, Survey):
        return np.zeros(len(ages), bool)
    window = current_window(data, settings)
    coverage = Coverage.of(data.born, data.interview, window, ages)
    is_current = (data.interview - window.start).max() <= CURRENT_MONTHS and not settings.end
    return coverage.cut_below if is_current else coverage.truncated


def fieldwork_notes(survey: Survey, settings: RatesSettings) -> list[Note]:
    """A remark if `rates.end` falls within the fieldwork."""
    end = last_month(survey, settings)
    if end is None or not (early := int((survey.interview <= end).sum())):
        return []
    return [Note("rates.notes.in_fieldwork", count=early, end=current_period(survey, settings).end_name)]


def total_rate_flags(years: Vector, ages: AgeGroups, study: Study, in_window: bool = True) -> tuple[str, ...]:
    """Those of a total of the current rates, from its unweighted woman-years by age."""
    in_window = in_window and study.rates.exposure == "window"
    size = total_size_flags(years, ages, study.limits.woman_years, in_window)
    return size if years.all() else (*size, INCOMPLETE)
