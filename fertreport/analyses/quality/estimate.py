"""From a survey or a table of single years to the rows of the quality analysis."""

from collections.abc import Iterator

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.displacement import Boundary, boundaries, displaced
from fertreport.analyses.married_women import rebuilt_ages, women_of
from fertreport.analyses.quality.ages import gap_rows, heaping_rows
from fertreport.analyses.quality.births import birth_rows, shown_years
from fertreport.analyses.quality.flags import base_flags
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers
from fertreport.estimators.heaping import covered_ages, myers_ages, whipple_ages
from fertreport.results.details.quality import QualityDetails
from fertreport.results.groups import TOTAL
from fertreport.results.measures.quality import DISPLACED, SET_ASIDE
from fertreport.results.months import year_span
from fertreport.results.notes import Note
from fertreport.results.rows import Estimate, Results
from fertreport.results.set_aside import set_aside_term


def estimate(job: Job) -> Outcome[QualityDetails]:
    data, women = job.data, women_of(job.data)
    survey = data if isinstance(data, Survey) else None
    covered = covered_ages(women.age, women.copies)
    rebuilt_rows, rebuilt = np.zeros((2, 0), int)
    tested, fieldwork = [], ""
    if survey:
        if survey.first_births_known:
            rebuilt_rows, rebuilt = rebuilt_ages(survey, job.study.marital)
        tested, interview = boundaries(survey, job.study), survey.interview + survey.calendar_offset
        fieldwork = year_span(interview.min(), interview.max())
    gaps = women.age[rebuilt_rows] - rebuilt
    details = QualityDetails(
        ages=_span(women.age),
        whipple=tuple(whipple_ages(covered)),
        myers=tuple(myers_ages(covered)),
        gaps=_span(gaps),
        rebuilding=job.study.marital,
        has_gauna=survey is not None and survey.cohabitation is not None,
        fieldwork=fieldwork,
        birth_years=tuple(shown_years(survey)) if survey else (),
        displaced=tuple(each.term for each in displaced(tested, survey, job.study)) if survey else (),
        reasons={set_aside_term(reason): reason for reason in data.about.set_aside},
    )
    rows: list[Estimate] = []
    for grouping in data.groupings:
        rows += heaping_rows(job, women, grouping, details)
        rows += gap_rows(job, grouping, grouping.codes[rebuilt_rows], gaps, details.gaps)
    if survey:
        rows += birth_rows(job, survey)
    rows += _whole_sample_rows(job, tested)
    notes = (Note("quality.notes.ever_married"),) if survey and survey.all_women_factors else ()
    return Outcome(Results(rows), details, notes)


def _span(values: Integers) -> tuple[int, ...]:
    return tuple(range(values.min(), values.max() + 1)) if values.size else ()


def _whole_sample_rows(job: Job, tested: list[Boundary]) -> Iterator[Estimate]:
    record = job.recorder("quality", TOTAL)
    for each in tested:
        flags = base_flags(job, each.births, each.se)
        record.add(
            DISPLACED, each.share, each.se, term=each.term, support=each.support, n=each.births, flags=flags
        )
    for reason, count in job.data.about.set_aside.items():
        record.add(SET_ASIDE, count, term=set_aside_term(reason))
    yield from record.rows
