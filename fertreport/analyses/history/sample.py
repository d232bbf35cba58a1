"""The periods, age groups and cohorts that the history analysis reports on."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fertreport.analyses.window import last_month
from fertreport.data.survey import Survey
from fertreport.estimators.exposure import AgeGroups, Coverage, Window
from fertreport.results.months import year_span
from fertreport.results.notes import Note, Phrase
from fertreport.settings.study import Study

PERIOD_YEARS = 5
PERIOD_MONTHS = 12 * PERIOD_YEARS
# Half of a younger cohort would have to be mothers by 15 for it to have a median.
YOUNGEST_COHORT = 20


@dataclass(frozen=True, eq=False)
class Period:
    """`scenario` counts years back from the interview or from `rates.end`. `label` is for readers."""

    scenario: str
    label: Phrase
    skip: int
    window: Window
    coverage: Coverage


def age_groups(study: Study) -> AgeGroups:
    return AgeGroups.five_year(*study.rates.ages)


def periods_of(survey: Survey, study: Study, ages: AgeGroups) -> tuple[Period, ...]:
    """The periods asked for, as far back as the survey's women were of age."""
    end, periods = last_month(survey, study.rates), list[Period]()
    for index in range(study.history.periods):
        skip, scenario = index * PERIOD_MONTHS, span(index * PERIOD_YEARS, (index + 1) * PERIOD_YEARS)
        window = Window.before(survey.interview, PERIOD_MONTHS, skip, end)
        coverage = Coverage.of(survey.born, survey.interview, window, ages)
        if periods and not coverage.reached.any():
            break
        label: Phrase = scenario
        if end is not None:
            last = end + survey.calendar_offset - skip
            first = last - PERIOD_MONTHS + 1
            label = (
                Note("history.periods.months", first=first, last=last)
                if last % 12
                else year_span(first, last)
            )
        periods.append(Period(scenario, label, skip, window, coverage))
    return tuple(periods)


def common_ages(periods: tuple[Period, ...]) -> tuple[int, ...]:
    """The age groups that every period covers in full."""
    whole = np.all([each.coverage.reached & ~each.coverage.truncated for each in periods], axis=0)
    return tuple(np.flatnonzero(whole).tolist())


def cohorts_of(ages: AgeGroups) -> dict[str, tuple[int, int]]:
    """Each cohort's first age and the age after its last: the groups from 20, then the two DHS totals."""
    bounds = [(low, high) for low, high in pairwise(ages.edges) if low >= YOUNGEST_COHORT]
    bounds += [(low, ages.edges[-1]) for low, _ in bounds[:2]]
    return {span(low, high): (low, high) for low, high in bounds}


def span(low: int, high: int) -> str:
    return AgeGroups((low, high)).labels[0]
