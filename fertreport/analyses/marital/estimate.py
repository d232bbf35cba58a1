"""From a survey or a counts table to the rows of the marital analysis."""

from collections.abc import Iterator
from itertools import compress
from pathlib import Path

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.marital.fitting import Task, fit
from fertreport.analyses.marital.last_year import last_year_counts, record_design, record_models
from fertreport.analyses.marital.quantities import quantities
from fertreport.analyses.marital.sample import age_groups
from fertreport.analyses.marital.scenarios import record_matrices, scenarios
from fertreport.analyses.marital.since_union import record_since_union, union_rates
from fertreport.analyses.window import current_period, current_window, cut_short, is_recorded
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.marital import BirthCounts
from fertreport.results.details.ages import AgeRows
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import TOTAL
from fertreport.results.measures.marital import (
    SUPPLIED,
)
from fertreport.results.months import year_span
from fertreport.results.notes import Note
from fertreport.results.rows import Results


def estimate(job: Job) -> Outcome[MaritalDetails]:
    data, study, settings = job.data, job.study, job.study.marital
    ages = age_groups(data, settings)
    chosen = scenarios(data, ages, settings)
    records = {group: job.recorder("marital", group) for group in data.groups}

    without_union = _why_no_union_rates(job)
    union_period = None
    if isinstance(data, Survey) and not without_union:
        union_period, truncated = current_period(data, study.rates), cut_short(data, study.rates, ages)
        for group, rates in union_rates(data, current_window(data, study.rates), ages):
            record_since_union(records[group], ages, rates, truncated, study.limits.woman_years)

    counted, wanted = dict(last_year_counts(data, ages)), quantities(ages)
    tasks = [
        Task(counts, chosen.matrices, wanted, settings, study.confidence, job.seed("marital", group))
        for group, (counts, _) in counted.items()
    ]
    fits = dict(zip(counted, job.executor.map(fit, tasks, "Marital fertility"), strict=True))
    for group, (counts, ratios) in counted.items():
        record_models(records[group], ages, counts, fits[group], study.limits.women)
        record_design(records[group], ages, counts, ratios, study.limits.women)
    record_matrices(records[TOTAL], ages, chosen, study.limits.women)

    details = MaritalDetails(
        ages=AgeRows(ages.edges, ages.labels),
        totals=tuple(each.term for each in wanted if each.is_total),
        rho=chosen.rho,
        supplied=chosen.matrices.get(SUPPLIED),
        matrix_file=settings.matrix.name if isinstance(settings.matrix, Path) else "",
        densities={group: each.density for group, each in fits.items() if each.density},
        years=_last_year(data),
        union_period=union_period,
        draws=settings.draws,
        appendix_prior=settings.prior == "appendix",
        midpoint=settings.rebuild == "midpoint",
        weighted=not isinstance(data, Counts) or data.is_weighted,
        has_empirical=chosen.crossed is not None,
        has_gauna=isinstance(data, Survey) and data.cohabitation is not None,
    )
    notes = (*filter(None, [without_union]), *_notes(job, ages, details, counted[TOTAL][0]))
    files = (settings.matrix,) if isinstance(settings.matrix, Path) else ()
    return Outcome(Results(row for each in records.values() for row in each.rows), details, notes, files)


def _last_year(data: Dataset) -> str:
    if not isinstance(data, Survey):
        return ""
    interview = data.interview + data.calendar_offset
    return year_span(interview.min() - 12, interview.max() - 1)


def _why_no_union_rates(job: Job) -> Note | None:
    """Of a survey. A table never has them."""
    data = job.data
    if not isinstance(data, Survey):
        return None
    if data.marriage is None:
        return Note("marital.notes.no_union_date")
    if not is_recorded(data, current_window(data, job.study.rates)):
        return Note("marital.notes.short_history", months=data.history_months)
    return None


def _notes(job: Job, ages: AgeGroups, details: MaritalDetails, whole: BirthCounts) -> Iterator[Note]:
    data = job.data
    if isinstance(data, Counts):
        yield Note("marital.notes.counts")
        if (data.ages.edges[0], data.ages.edges[-1]) != (ages.edges[0], ages.edges[-1]):
            yield Note("marital.notes.other_ages", first=ages.edges[0], last=ages.edges[-1] - 1)
    elif isinstance(data, Survey):
        yield from _survey_notes(data, details)
    if unseen := list(compress(ages.labels, ~whole.observed)):
        yield Note("marital.notes.no_women", ages=unseen)
    least = job.study.limits.women[0]
    if thin := list(compress(ages.labels, whole.observed & (whole.women < least))):
        yield Note("marital.notes.too_few", ages=thin, least=least)


def _survey_notes(survey: Survey, details: MaritalDetails) -> Iterator[Note]:
    if details.union_period:
        assert survey.marriage is not None and survey.currently_married is not None
        if undated := int((survey.currently_married & np.isnan(survey.marriage)).sum()):
            yield Note("marital.notes.undated", count=undated)
    if not survey.first_births_known:
        yield Note("marital.notes.no_first_births")
    elif not details.has_empirical:
        yield Note("marital.notes.no_matrix", dated=survey.marriage is not None)
