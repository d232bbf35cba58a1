"""Hands dates to `history.R`: one group's for its own tables, and everyone's for the comparisons."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.expectations import Check, Expectation, expect
from fertreport.analyses.history.sample import PERIOD_MONTHS, age_groups, cohorts_of, common_ages, periods_of
from fertreport.analyses.r_sample import birth_histories
from fertreport.data.domain import Grouping
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers
from fertreport.estimators.exposure import AgeGroups
from fertreport.results.details.history import HistoryDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.history import (
    versus,
)
from fertreport.results.rows import Estimate
from r_bridge import RCall

TOLERANCE = 1e-8
MEASURES = ("rate_ratio", "tfr_difference", "tfr_difference_df", "tfr_difference_p")
# Their limits do not follow from the estimate and its standard error alone.
OWN_LIMITS = ("birth_interval", "age_at_first_birth", "rate_ratio", "tfr_difference")


def checks(job: Job, outcome: Outcome[HistoryDetails], group: Group) -> Iterator[Check]:
    survey, details = job.data, outcome.details
    assert isinstance(survey, Survey)
    rows = survey.rows(group)
    arguments = _arguments(job, survey, details, rows, group.by)
    if survey.currently_married is not None:
        arguments["women"]["married"] = survey.currently_married[rows]
    ages = age_groups(job.study)
    periods = periods_of(survey, job.study, ages)
    common = common_ages(periods)
    bounds = np.array(list(cohorts_of(ages).values())).reshape(-1, 2)
    arguments |= {
        "terms": details.age_terms,
        "periods": {
            "scenario": [period.scenario for period in periods],
            "skip": [period.skip for period in periods],
            "months": [PERIOD_MONTHS] * len(details.periods),
        },
        "common": {"term": [details.common_term] * len(common), "age": np.array(common) + 1}
        if details.common
        else None,
        "cohorts": {"term": list(details.cohorts), "low": bounds[:, 0], "high": bounds[:, 1]}
        if len(bounds)
        else None,
    }
    own = (row for row in outcome.results.of(group) if row.key.measure not in MEASURES)
    yield Check(RCall("history.R", "check_history", arguments, ("survey",)), _expectations(own))
    # A model and Holm's correction span all groups, so they are checked once, with the whole sample.
    for by in details.references if group == TOTAL else ():
        yield _comparisons(job, survey, outcome, survey.grouping(by))


def _comparisons(job: Job, survey: Survey, outcome: Outcome[HistoryDetails], grouping: Grouping) -> Check:
    reference, names = outcome.details.references[grouping.by], grouping.names
    arguments = _arguments(job, survey, outcome.details, survey.rows(TOTAL), grouping.by)
    arguments["women"]["group"] = grouping.codes + 1
    arguments["groups"] = {
        "difference_term": [versus(name) for name in names],
        "ratio_term": [versus(name, reference) for name in names],
        "tested": [
            not np.isnan(row.estimate)
            for group in grouping.groups
            for row in outcome.results.of(group)
            if row.key.method == "holm"
        ],
    }
    arguments["reference"] = None if reference is None else names.index(reference) + 1
    rows = (
        row for group in grouping.groups for row in outcome.results.of(group) if row.key.measure in MEASURES
    )
    return Check(RCall("history.R", "check_comparisons", arguments, ("survey",)), _expectations(rows))


def _expectations(rows: Iterable[Estimate]) -> list[Expectation]:
    rows = list(rows)
    with_limits = (row for row in rows if row.key.measure in OWN_LIMITS)
    return expect(rows, TOLERANCE) + expect(with_limits, TOLERANCE, ("lower", "upper"))


def _arguments(job: Job, survey: Survey, details: HistoryDetails, rows: Integers, by: str) -> dict[str, Any]:
    settings = job.study.rates
    return birth_histories(survey, rows, by) | {
        "edges": details.ages.edges,
        "rates_edges": AgeGroups.regular(*settings.ages, settings.width).edges,
        "months": details.current.months,
        "last_year": settings.exposure == "last-year",
        "end": settings.end,
        "calendar_offset": survey.calendar_offset,
        "confidence": job.study.confidence,
    }
