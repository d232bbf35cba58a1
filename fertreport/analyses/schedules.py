"""Each group's current rates with their covariance, from which a TFR at any ages can be drawn later."""

from collections.abc import Iterable

import numpy as np

from fertreport.analyses.earlier import Fieldwork, Schedule
from fertreport.analyses.survey_domains import domains_of
from fertreport.analyses.window import current_window, cut_short, is_recorded
from fertreport.data.domain import Grouping
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Mask
from fertreport.estimators.exposure import AgeGroups, Coverage, births_by_age, tally, woman_years
from fertreport.results.groups import Group
from fertreport.settings.rates import RatesSettings


def fieldwork_of(survey: Survey) -> Fieldwork:
    first, last = int(survey.interview.min()), int(survey.interview.max())
    return Fieldwork(first + survey.calendar_offset, last + survey.calendar_offset)


def recorded_rates(survey: Survey, rates: RatesSettings) -> RatesSettings | None:
    """The window, shortened if need be to what the birth histories hold. None if that cannot be done."""
    if is_recorded(survey, current_window(survey, rates)):
        return rates
    if not survey.history_months or rates.end or rates.exposure == "last-year":
        return None
    return rates.model_copy(update={"months": survey.history_months})


def covered_ages(survey: Survey, rates: RatesSettings, ages: AgeGroups) -> Mask:
    """The age groups that the survey's age limits leave whole, but for what any current window cuts."""
    if rates.exposure == "last-year":
        # Women count at their age now, as in a window of no length.
        rates = rates.model_copy(update={"exposure": "window", "months": 0})
    coverage = Coverage.of(survey.born, survey.interview, current_window(survey, rates), ages)
    return coverage.reached & ~cut_short(survey, rates, ages)


def schedules_of(
    survey: Survey, rates: RatesSettings, ages: AgeGroups, groupings: Iterable[Grouping]
) -> dict[Group, Schedule]:
    assert survey.births is not None
    mother, date, window = survey.births.mother, survey.births.date, current_window(survey, rates)
    if rates.exposure == "last-year":
        mother, age = mother[window.holds(mother, date)], ages.index(survey.age)
        births = tally(mother, age[mother], len(survey), len(ages))
        years = tally(np.arange(len(survey)), age, len(survey), len(ages))
    else:
        births = births_by_age(survey.born, mother, date, window, ages)
        years = woman_years(survey.born, window, ages)
    schedules = {}
    for grouping in groupings:
        domains = domains_of(survey, grouping)
        found = domains.ratios(births, domains.for_all_women(years))
        for group, own, counts in zip(grouping.groups, found, domains.unweighted(years), strict=True):
            variance = np.where(own.measurable, np.diag(own.mse), np.nan)
            covariance = np.where(np.outer(own.measurable, own.measurable), own.mse, 0)
            schedules[group] = Schedule(own.rate, variance, covariance, counts, own.supports, own.support())
    return schedules
