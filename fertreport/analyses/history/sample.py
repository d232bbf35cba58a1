"""The periods and age groups that the history analysis reports on."""

from dataclasses import dataclass

import numpy as np

from fertreport.analyses.window import is_recorded, last_month
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Mask
from fertreport.estimators.exposure import AgeGroups, Coverage, Window, age_span
from fertreport.results.months import year_span
from fertreport.results.notes import Note, Phrase
from fertreport.settings.study import Study

PERIOD_YEARS = 5
PERIOD_MONTHS = 12 * PERIOD_YEARS


@dataclass(frozen=True, eq=False)
class Period:
    """`scenario` counts years back from the interview or from `rates.end`. `label` is for readers."""

    scenario: str
    label: Phrase
    window: Window
    coverage: Coverage


def age_groups(study: Study) -> AgeGroups:
    return AgeGroups.five_year(*study.rates.ages)


def periods_of(survey: Survey, study: Study) -> tuple[Period, ...]:
    """The periods asked for, as far back as the survey's women were of age and their births are known."""
    end, periods = last_month(survey, study.rates), list[Period]()
    for index in range(study.history.periods):
        skip, scenario = index * PERIOD_MONTHS, age_span(index * PERIOD_YEARS, (index + 1) * PERIOD_YEARS)
        window = Window.before(survey.interview, PERIOD_MONTHS, skip, end)
        coverage = Coverage.of(survey.born, survey.interview, window, age_groups(study))
        if not is_recorded(survey, window) or (periods and not coverage.reached.any()):
            break
        label = scenario if end is None else _dates(end + survey.calendar_offset - skip)
        periods.append(Period(scenario, label, window, coverage))
    return tuple(periods)


def _dates(last: int) -> Phrase:
    first = last - PERIOD_MONTHS + 1
    return Note("history.periods.months", first=first, last=last) if last % 12 else year_span(first, last)


def common_ages(periods: tuple[Period, ...], ages: AgeGroups) -> Mask:
    """The age groups that every period covers in full."""
    whole = [each.coverage.reached & ~each.coverage.truncated for each in periods]
    return np.all(whole, axis=0) if periods else np.zeros(len(ages), bool)
