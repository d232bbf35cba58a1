"""From a survey to the rows of the history analysis."""

from collections.abc import Sequence
from dataclasses import replace
from math import isnan

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.history.compare import MOST_GROUPS_IN_MODEL, record_current
from fertreport.analyses.history.sample import Period, age_groups, cohorts_of, common_ages, periods_of, span
from fertreport.analyses.rates_sample import rates_sample
from fertreport.analyses.recorder import Recorder, size_flags, total_size_flags
from fertreport.analyses.survey_domains import domains_of, shared_factor_notes
from fertreport.analyses.window import current_period, fieldwork_notes
from fertreport.data.survey import Survey
from fertreport.estimators import birth_history
from fertreport.estimators.arrays import Integers
from fertreport.estimators.birth_history import INTERVAL_STARTS
from fertreport.estimators.domains import Domains, standard_errors
from fertreport.estimators.exposure import births_by_age, woman_years
from fertreport.estimators.medians import Median
from fertreport.results.details.ages import AgeRows
from fertreport.results.details.history import HistoryDetails, PastPeriod
from fertreport.results.measure import Measure
from fertreport.results.measures.history import (
    AGE_AT_FIRST_BIRTH,
    AGE_AT_FIRST_BIRTH_DEFT,
    ASFR,
    ASFR_DEFT,
    BIRTH_INTERVAL,
    EVER_BORN,
    EVER_BORN_DEFT,
    EVER_BORN_SHARE,
    EXPOSURE,
    INTERVAL_BANDS,
    INTERVAL_SHARE,
    MARRIED,
    NOT_REACHED,
    PARITIES,
    PARTIAL_TFR,
    WOMEN,
    within,
)
from fertreport.results.notes import Note
from fertreport.results.rows import INCOMPLETE, NO_EXPOSURE, ONE_CLUSTER, TRUNCATED, Results

# Each grouping's domains, with a recorder for each of its groups.
Recorded = Sequence[tuple[Domains, list[Recorder]]]


def estimate(job: Job) -> Outcome[HistoryDetails]:
    survey, settings = job.data, job.study.rates
    assert isinstance(survey, Survey) and survey.births is not None
    ages = age_groups(job.study)
    periods, current = periods_of(survey, job.study, ages), rates_sample(survey, settings)
    recorded = [
        (domains_of(survey, grouping), [job.recorder("history", group) for group in grouping.groups])
        for grouping in survey.groupings
    ]
    references = {}
    for grouping, (domains, recorders) in zip(survey.groupings, recorded, strict=True):
        reference = record_current(job, grouping, domains, recorders, current.tallies, ages)
        if domains.count > 1:
            references[grouping.by] = reference
    common = common_ages(periods)
    bounds = (ages.edges[common[0]], ages.edges[common[-1] + 1]) if common else None
    details = HistoryDetails(
        AgeRows(ages.edges, ages.labels),
        span(ages.edges[0], ages.edges[-1]),
        tuple(PastPeriod(each.scenario, each.label) for each in periods),
        AgeRows(bounds, (span(*bounds),)) if bounds else None,
        tuple(cohorts_of(ages)),
        scenarios=("",) if survey.currently_married is None else ("", MARRIED),
        current=current_period(survey, settings),
        ever_married=bool(survey.all_women_factors),
        references=references,
    )
    mother, months = birth_history.recent_intervals(
        survey.births.mother, survey.births.date, survey.interview
    )
    for period in periods:
        _record_period(job, survey, recorded, details, period)
    _record_ever_born(job, survey, recorded, details)
    _record_intervals(job, recorded, mother, months)
    _record_first_births(job, survey, recorded, details)
    rows = (row for _, recorders in recorded for record in recorders for row in record.rows)
    return Outcome(Results(rows), details, _notes(job, survey, int((months < INTERVAL_STARTS[0]).sum())))


def _flags(estimate: float, se: float, n: float, limits: tuple[int, int]) -> tuple[str, ...]:
    return (NO_EXPOSURE,) if isnan(estimate) else size_flags(n, limits) + (ONE_CLUSTER,) * isnan(se)


def _record_period(
    job: Job, survey: Survey, recorded: Recorded, details: HistoryDetails, period: Period
) -> None:
    assert survey.births is not None
    ages, limits, scenario = age_groups(job.study), job.study.limits.woman_years, period.scenario
    births = births_by_age(survey.born, survey.births.mother, survey.births.date, period.window, ages)
    years = woman_years(survey.born, period.window, ages)
    common = np.isin(np.arange(len(ages)), common_ages(periods_of(survey, job.study, ages)))
    for domains, recorders in recorded:
        exposure = domains.for_all_women(years)
        schedules = domains.ratios(births, exposure)
        defts = domains.design_effects(schedules, births, exposure)
        for record, schedule, deft, n in zip(
            recorders, schedules, defts, domains.unweighted(years), strict=True
        ):
            rate, se = schedule.rate, standard_errors(schedule)
            for x in np.flatnonzero(period.coverage.reached):
                term, cut = ages.labels[x], bool(period.coverage.truncated[x])
                flags = _flags(rate[x], se[x], n[x], limits) + (TRUNCATED,) * cut
                record.add(ASFR, rate[x], se[x], term=term, scenario=scenario, n=n[x], flags=flags)
                record.add(ASFR_DEFT, deft[x], term=term, scenario=scenario, n=n[x], flags=flags)
                record.add(EXPOSURE, schedule.denominator[x], term=term, scenario=scenario, n=n[x])
            if common.any():
                total = schedule.summary(common * ages.widths.astype(float))
                flags = total_size_flags(n * common, ages, limits) + _flags(
                    total.estimate, total.se, 0, (0, 0)
                )
                flags += () if schedule.observed[common].all() else (INCOMPLETE,)
                record.add(
                    PARTIAL_TFR,
                    total.estimate,
                    total.se,
                    term=details.common_term,
                    scenario=scenario,
                    n=n @ common,
                    flags=flags,
                )


def _record_ever_born(job: Job, survey: Survey, recorded: Recorded, details: HistoryDetails) -> None:
    assert survey.births is not None
    children, limits = np.bincount(survey.births.mother, minlength=len(survey)), job.study.limits.women
    for scenario in details.scenarios:
        age_group = age_groups(job.study).index(survey.age)
        if scenario == MARRIED:
            assert survey.currently_married is not None
            age_group = np.where(survey.currently_married, age_group, -1)
        for domains, recorders in recorded:
            # Every married woman was eligible, so she stands for no one who was not.
            counted = (
                replace(domains, factor=np.ones(len(survey)))
                if scenario and details.ever_married
                else domains
            )
            found = birth_history.children_ever_born(counted, children, age_group, len(details.ages.terms))
            for record, each in zip(recorders, found, strict=True):
                for x, term in enumerate(details.age_terms):
                    mean, se, n = each.mean[x], each.se[x], each.women[x]
                    flags = _flags(mean, se, n, limits)
                    record.add(EVER_BORN, mean, se, term=term, scenario=scenario, n=n, flags=flags)
                    record.add(EVER_BORN_DEFT, each.deft[x], term=term, scenario=scenario, n=n, flags=flags)
                    record.add(WOMEN, each.weighted_women[x], term=term, scenario=scenario, n=n)
                    flags = _flags(mean, 0, n, limits)
                    for parity, share in zip(PARITIES, each.shares[x], strict=True):
                        record.add(
                            EVER_BORN_SHARE,
                            share,
                            term=within(term, parity),
                            scenario=scenario,
                            n=n,
                            flags=flags,
                        )


def _record_intervals(job: Job, recorded: Recorded, mother: Integers, months: Integers) -> None:
    limits = job.study.limits.women
    for domains, recorders in recorded:
        found = birth_history.birth_intervals(domains, mother, months, job.study.confidence)
        for record, each in zip(recorders, found, strict=True):
            for band, share, se in zip(INTERVAL_BANDS, each.shares, each.se, strict=True):
                flags = _flags(share, se, each.count, limits)
                record.add(INTERVAL_SHARE, share, se, term=band, n=each.count, flags=flags)
            _record_median(record, BIRTH_INTERVAL, "", each.median, each.count, flags)


def _record_first_births(job: Job, survey: Survey, recorded: Recorded, details: HistoryDetails) -> None:
    age_at_birth = np.floor((survey.first_birth - survey.born) / 12)
    for term, (low, high) in cohorts_of(age_groups(job.study)).items():
        cohort = (survey.age >= low) & (survey.age < high)
        for domains, recorders in recorded:
            medians = birth_history.median_first_birth(
                domains, age_at_birth, cohort, low, job.study.confidence
            )
            women = np.bincount(domains.codes[cohort], minlength=domains.count)
            for record, median, n in zip(recorders, medians, women, strict=True):
                flags = size_flags(n, job.study.limits.women) + (NOT_REACHED,) * isnan(median.estimate)
                flags = flags if n else (NO_EXPOSURE,)
                _record_median(record, AGE_AT_FIRST_BIRTH, term, median, n, flags)
                record.add(AGE_AT_FIRST_BIRTH_DEFT, median.deft, term=term, n=n, flags=flags)
                if term not in details.age_terms:
                    record.add(WOMEN, median.base, term=term, n=n)


def _record_median(
    record: Recorder, measure: Measure, term: str, median: Median, n: float, flags: tuple[str, ...]
) -> None:
    limits = (median.lower, median.upper)
    record.add(measure, median.estimate, median.se, term=term, interval=limits, n=n, flags=flags)


def _notes(job: Job, survey: Survey, short_intervals: int) -> tuple[Note, ...]:
    groupings = survey.groupings[1:]
    notes = fieldwork_notes(survey, job.study.rates)
    if survey.all_women_factors:
        notes.append(Note("history.notes.ever_married"))
    notes += shared_factor_notes(survey, groupings)
    if short_intervals:
        notes.append(Note("history.notes.short_intervals", count=short_intervals))
    if labels := [g.label for g in groupings if len(g.names) > MOST_GROUPS_IN_MODEL]:
        notes.append(Note("history.notes.too_many_groups", labels=labels, most=MOST_GROUPS_IN_MODEL))
    in_use = {grouping.by.lower() for grouping in groupings}
    if unused := [name for name in job.study.history.reference if name.lower() not in in_use]:
        notes.append(Note("history.notes.unused_reference", names=unused))
    return tuple(notes)
