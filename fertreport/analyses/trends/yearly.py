"""The rows of the TFR by calendar year, and of its five-year means."""

from collections.abc import Iterator, Sequence
from math import isnan, nan

import numpy as np

from fertreport.analyses.base import Job
from fertreport.analyses.recorder import size_flags
from fertreport.analyses.schedules import fieldwork_of, recorded_rates, schedules_of
from fertreport.analyses.survey_domains import domains_of
from fertreport.analyses.trends.changes import Side
from fertreport.analyses.trends.periods import rate_period
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Matrix
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.yearly import YearlyTallies, estimate_yearly
from fertreport.results.details.ages import AgeRows
from fertreport.results.details.trends import SurveyComparison, TrendsDetails
from fertreport.results.measures.trends import CURRENT_TFR, NOT_ESTIMABLE, PERIOD_TFR, YEARLY_TFR, period_name
from fertreport.results.months import century_month
from fertreport.results.rows import INCOMPLETE, NO_EXPOSURE, ONE_CLUSTER, Estimate
from fertreport.settings.study import Study

PERIOD = 5


def year_of(month: int) -> int:
    return 1900 + (month - 1) // 12


def calendar_years(survey: Survey, count: int) -> range:
    """Those before the year of the last interview, as far back as every woman's births are known."""
    last = fieldwork_of(survey).last
    first = year_of(last) - count
    if survey.history_months is not None:
        first = max(first, year_of(last - survey.history_months - 1) + 1)
    return range(first, year_of(last))


def periods_of(years: Sequence[int]) -> list[tuple[int, int]]:
    """Whole periods, counted back from the last year."""
    return [(first, first + PERIOD - 1) for first in years[len(years) % PERIOD :: PERIOD]]


def details(survey: Survey, study: Study, comparisons: tuple[SurveyComparison, ...]) -> TrendsDetails:
    years, ages = calendar_years(survey, study.trends.years), AgeGroups.five_year(*study.rates.ages)
    began = year_of(fieldwork_of(survey).first)
    rates = recorded_rates(survey, study.rates)
    return TrendsDetails(
        tuple(years),
        tuple(periods_of(years)),
        AgeRows(ages.edges, ages.labels),
        began if began < years.stop else None,
        rate_period(rates, fieldwork_of(survey)).middle if rates else None,
        survey.countries,
        comparisons,
    )


def rows(job: Job, survey: Survey) -> Iterator[Estimate]:
    assert survey.births is not None
    years = calendar_years(survey, job.study.trends.years)
    if not years:
        return
    ages, periods = AgeGroups.five_year(*job.study.rates.ages), periods_of(years)
    january = century_month(years.start, 1) - survey.calendar_offset
    starts = range(january, january + 12 * len(years), 12)
    tallies = YearlyTallies.of(
        survey.born, survey.interview, survey.births.mother, survey.births.date, starts, ages
    )
    spans = [*((year, year) for year in years), *periods]
    within = np.array([[first <= year <= last for first, last in spans] for year in years])
    means = within / within.sum(axis=0)

    for grouping in survey.groupings:
        domains = domains_of(survey, grouping)
        found = estimate_yearly(domains, tallies)
        errors = np.sqrt(domains.variance(found.scores @ means))
        supports = domains.supports(found.cell_years @ within)
        for at, group in enumerate(grouping.groups):
            record = job.recorder("trends", group)
            for x, (first, last) in enumerate(spans):
                tfr, support = found.tfr[at, within[:, x]].mean(), supports[at][x]
                se = nan if isnan(tfr) or support.clusters < 2 else errors[at, x]
                counts = found.counts[at, within[:, x]]
                flags = _flags(tfr, se, counts, job.study.limits.woman_years)
                record.add(
                    YEARLY_TFR if first == last else PERIOD_TFR,
                    tfr,
                    se,
                    scenario=str(first) if first == last else period_name(first, last),
                    support=support,
                    n=round(12 * counts.sum()) / 12,  # whole months, so that a half rounds as a half
                    span=ages.widths.sum(),
                    flags=flags if isnan(tfr) or found.counts[at].any(axis=0).all() else (*flags, INCOMPLETE),
                )
            yield from record.rows


def current_rows(job: Job, survey: Survey) -> Iterator[Estimate]:
    """The survey's own TFR, for the figure. It is that of the analysis rates, which may not have run."""
    if (rates := recorded_rates(survey, job.study.rates)) is None:
        return
    ages = AgeGroups.regular(*rates.ages, rates.width)
    for group, schedule in schedules_of(survey, rates, ages, survey.groupings).items():
        record, own = (
            job.recorder("trends", group),
            Side.of_total(schedule, 0, ages, job.study.limits.woman_years),
        )
        record.add(
            CURRENT_TFR, own.estimate, own.se, support=own.support, n=own.n, span=own.span, flags=own.flags
        )
        yield from record.rows


def _flags(tfr: float, se: float, counts: Matrix, limits: tuple[int, int]) -> tuple[str, ...]:
    """The oldest age group of a past year is thin in any survey, so the mean of the age groups decides."""
    if isnan(tfr):
        return (NOT_ESTIMABLE if counts.any(axis=1).all() else NO_EXPOSURE,)
    size = size_flags(np.round(12 * counts.sum()) / (12 * counts.any(axis=0).sum()), limits)
    return (*size, ONE_CLUSTER) if isnan(se) else size
