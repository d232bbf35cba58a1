"""From a survey or a table of single years to the rows of the quality analysis."""

from collections.abc import Iterator

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.married_women import Women, rebuilt_ages, women_of
from fertreport.analyses.recorder import size_flags
from fertreport.data.domain import Grouping
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers, Matrix, Vector, divide
from fertreport.estimators.heaping import covered_ages, myers_ages, myers_index, whipple_ages
from fertreport.estimators.ratios import estimate_ratios
from fertreport.results.details.quality import QualityDetails
from fertreport.results.groups import TOTAL
from fertreport.results.measures.quality import AGE_GAP, AGE_SHARE, MYERS, SET_ASIDE, WHIPPLE
from fertreport.results.months import year_span
from fertreport.results.notes import Note
from fertreport.results.rows import NO_EXPOSURE, ONE_CLUSTER, Estimate, Results
from fertreport.results.set_aside import set_aside_term


def estimate(job: Job) -> Outcome[QualityDetails]:
    data, women = job.data, women_of(job.data)
    covered = covered_ages(women.age, women.copies)
    rebuilt_rows, rebuilt = rebuilt_ages(data, job.study.marital)
    gaps = women.age[rebuilt_rows] - rebuilt
    years, notes = "", []
    if isinstance(data, Survey):
        interview = data.interview + data.calendar_offset
        years = year_span(interview.min(), interview.max())
        notes = [Note("quality.notes.ever_married")] if data.all_women_factors else []
    details = QualityDetails(
        _span(women.age),
        tuple(whipple_ages(covered)),
        tuple(myers_ages(covered)),
        _span(gaps),
        job.study.marital,
        isinstance(data, Survey) and data.cohabitation is not None,
        years,
        {set_aside_term(reason): reason for reason in data.about.set_aside},
    )
    rows: list[Estimate] = []
    for grouping in data.groupings:
        rows += _heaping_rows(job, women, grouping, details)
        rows += _gap_rows(job, grouping, grouping.codes[rebuilt_rows], gaps)
    record = job.recorder("quality", TOTAL)
    for reason, count in data.about.set_aside.items():
        record.add(SET_ASIDE, count, term=set_aside_term(reason))
    return Outcome(Results(rows + record.rows), details, tuple(notes))


def _span(values: Integers) -> tuple[int, ...]:
    return tuple(range(values.min(), values.max() + 1)) if values.size else ()


def _within(values: Integers, span: tuple[int, ...]) -> np.ndarray:
    return (values >= span[0]) & (values <= span[-1]) if span else np.zeros(len(values), bool)


def _cross(
    codes: Integers, groups: int, values: Integers, span: tuple[int, ...], weights: Vector | None
) -> Matrix:
    """Sums of `weights` (groups × values in `span`)."""
    inside = _within(values, span)
    cells = codes[inside].astype(int) * len(span) + values[inside] - min(span, default=0)
    sums = np.bincount(cells, None if weights is None else weights[inside], groups * len(span))
    return sums.reshape(groups, len(span)).astype(float)


def _flags(job: Job, n: float) -> tuple[str, ...]:
    return size_flags(n, job.study.limits.women) if n else (NO_EXPOSURE,)


def _heaping_rows(job: Job, women: Women, grouping: Grouping, details: QualityDetails) -> Iterator[Estimate]:
    codes, groups, copies = grouping.codes[women.record], len(grouping.names), women.copies
    weights, ages = copies * women.design.weight, np.array(details.ages)
    counted, weighted = (_cross(codes, groups, women.age, details.ages, each) for each in (copies, weights))
    blended = _cross(codes, groups, women.age, details.myers, weights)
    in_range = _within(women.age, details.whipple)
    values = np.column_stack([in_range & (women.age % 5 == 0), in_range]).astype(float)
    totals = women.design.totals(values, codes, groups)
    for at, group in enumerate(grouping.groups):
        record, n = job.recorder("quality", group), counted[at].sum()
        for age, share in zip(ages, divide(weighted[at], weighted[at].sum()), strict=True):
            record.add(AGE_SHARE, share, term=str(age), n=n, flags=_flags(job, n))
        if details.whipple:
            n = counted[at, _within(ages, details.whipple)].sum()
            # One age in five ends in 0 or 5, and the index sets that at 100.
            index = estimate_ratios(totals[at], np.array([0]), np.array([1])).summary(np.array([500.0]))
            flags = _flags(job, n) + ((ONE_CLUSTER,) if n and np.isnan(index.se) else ())
            record.add(WHIPPLE, index.estimate, index.se, n=n, flags=flags)
        if details.myers:
            n = counted[at, _within(ages, details.myers)].sum()
            record.add(MYERS, myers_index(blended[at]), n=n, flags=_flags(job, n))
        yield from record.rows


def _gap_rows(job: Job, grouping: Grouping, codes: Integers, gaps: Integers) -> Iterator[Estimate]:
    span = _span(gaps)
    for group, women in zip(
        grouping.groups, _cross(codes, len(grouping.names), gaps, span, None), strict=True
    ):
        record, n = job.recorder("quality", group), women.sum()
        for gap, share in zip(span, divide(women, n), strict=True):
            record.add(AGE_GAP, share, term=str(gap), n=n, flags=_flags(job, n))
        yield from record.rows
