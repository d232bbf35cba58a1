"""From a survey to the rows of the history analysis, as far as its birth histories reach."""

from collections.abc import Sequence

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.exact_age import cohorts_of, record_exact_ages
from fertreport.analyses.history import spacing
from fertreport.analyses.history.compare import MOST_GROUPS_IN_MODEL, record_current
from fertreport.analyses.history.families import Families
from fertreport.analyses.history.periods import PeriodRates
from fertreport.analyses.history.sample import Period, age_groups, common_ages, periods_of
from fertreport.analyses.survey_domains import group_recorders, shared_factor_notes
from fertreport.analyses.window import current_period, current_window, fieldwork_notes, is_recorded
from fertreport.data.answers import Question
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Vector
from fertreport.estimators.birth_history import INTERVAL_STARTS
from fertreport.estimators.exposure import age_span
from fertreport.results.details.ages import AgeRows
from fertreport.results.details.history import HistoryDetails, PastPeriod
from fertreport.results.measures.history import FIRST_BIRTH, MARRIED
from fertreport.results.notes import Note
from fertreport.results.rows import Results
from fertreport.settings.study import Study


def estimate(job: Job) -> Outcome[HistoryDetails]:
    survey, study = job.data, job.study
    assert isinstance(survey, Survey)
    ages, periods, groupings = age_groups(study), periods_of(survey, study), group_recorders(job, "history")
    has_current = is_recorded(survey, current_window(survey, study.rates))
    references = record_current(job, survey, groupings, ages) if has_current else {}
    intervals = spacing.intervals_of(survey, study) if survey.history_months is None else None
    kinds = spacing.kinds_of(survey, intervals) if intervals else {}
    details = _details(survey, study, periods, has_current, references, tuple(kinds))

    PeriodRates(ages, periods, details.common_term, study.limits.woman_years).record(survey, groupings)
    for scenario in details.scenarios:
        Families(survey, details, scenario, study.limits.women).record(groupings, _living_children(survey))
    if intervals:
        spacing.record_intervals(survey, study, intervals, kinds, groupings)
    if details.has_first_births:
        age_at_birth = np.floor((survey.first_birth - survey.born) / 12)
        record_exact_ages(
            FIRST_BIRTH, age_at_birth, None, job, groupings, details.age_terms if details.scenarios else ()
        )
    rows = (row for groups in groupings for record in groups.recorders for row in record.rows)
    short_intervals = int((intervals.months < INTERVAL_STARTS[0]).sum()) if intervals else 0
    return Outcome(Results(rows), details, _notes(survey, study, details, short_intervals))


def _living_children(survey: Survey) -> Vector | None:
    """As stated, or else counted from the births. A child whose survival is unknown makes the count so."""
    assert survey.births is not None
    if (stated := survey.answers.get(Question.LIVING_CHILDREN)) is not None:
        return stated
    alive = survey.births.answers.get(Question.ALIVE)
    return None if alive is None else np.bincount(survey.births.mother, alive, len(survey)).astype(float)


def _details(
    survey: Survey,
    study: Study,
    periods: tuple[Period, ...],
    has_current: bool,
    references: dict[str, str | None],
    interval_kinds: Sequence[str],
) -> HistoryDetails:
    ages = age_groups(study)
    common = np.flatnonzero(common_ages(periods, ages))
    bounds = (ages.edges[common[0]], ages.edges[common[-1] + 1]) if len(common) else None
    scenarios = ("",) if survey.currently_married is None else ("", MARRIED)
    return HistoryDetails(
        AgeRows(ages.edges, ages.labels),
        age_span(ages.edges[0], ages.edges[-1]),
        tuple(PastPeriod(each.scenario, each.label) for each in periods),
        AgeRows(bounds, (age_span(*bounds),)) if bounds else None,
        tuple(cohorts_of(study)),
        scenarios=scenarios if survey.history_months is None else (),
        current=current_period(survey, study.rates),
        has_current=has_current,
        has_first_births=survey.history_months is None or survey.first_births_known,
        interval_kinds=tuple(interval_kinds),
        each_child=study.history.multiple_births == "each",
        ever_married=bool(survey.all_women_factors),
        references=references,
    )


def _notes(survey: Survey, study: Study, details: HistoryDetails, short_intervals: int) -> tuple[Note, ...]:
    groupings, notes = survey.groupings[1:], fieldwork_notes(survey, study.rates)
    if survey.history_months is not None:
        reached = {"periods": len(details.periods), "first_births": details.has_first_births}
        notes.append(
            Note(
                "history.notes.short_history",
                months=survey.history_months,
                current=details.has_current,
                **reached,
            )
        )
    if survey.all_women_factors:
        notes += [Note("history.notes.ever_married"), *shared_factor_notes(survey, survey.all_groupings)]
    if short_intervals:
        notes.append(Note("history.notes.short_intervals", count=short_intervals))
    if labels := [each.label for each in groupings if len(each.names) > MOST_GROUPS_IN_MODEL]:
        notes.append(Note("history.notes.too_many_groups", labels=labels, most=MOST_GROUPS_IN_MODEL))
    in_use = {grouping.by.lower() for grouping in groupings}
    if unused := [name for name in study.history.reference if name.lower() not in in_use]:
        notes.append(Note("history.notes.unused_reference", names=unused))
    return tuple(notes)
