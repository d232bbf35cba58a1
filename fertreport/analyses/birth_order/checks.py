"""Hands one group's dates or rates to `birth_order.R`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.birth_order.samples import Period, period_of
from fertreport.analyses.expectations import Check, Expectation, expect
from fertreport.analyses.r_sample import birth_histories
from fertreport.data.schedules import Schedules
from fertreport.data.survey import Survey
from fertreport.estimators.birth_order.curves import CURVES
from fertreport.estimators.birth_order.orders import SELECTED
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.groups import Group
from fertreport.results.rows import Estimate
from r_bridge import RCall

FITTED, COUNTED = 1e-4, 1e-8
# A difference, a correlation or the DEFT of two like clusters can be near zero, where the optimisers' last
# digits are a large share of it.
SLACK = {"children": 1e-6, "birth_interval": 1e-4, "aic": 1e-4, "p_value": 1e-9, "corr": 1e-5, "deft": 1e-5}
# So can a parameter, such as the age at which a gamma curve starts. This is a share of its standard error.
CONVERGED = 1e-5
# Rates that lie exactly on a curve leave standard errors of rounding noise, as a share of the estimate.
EXACT_FIT = 1e-7


def check(job: Job, outcome: Outcome[BirthOrderDetails], group: Group) -> Iterator[Check]:
    details = outcome.details
    if group not in details.curves:
        return
    expectations = [each for row in outcome.results.of(group) for each in _expectations(row)]
    shared = {
        "offset": details.settings.age_offset,
        "wanted": details.wanted,
        "models": details.models,
        "least_births": job.study.limits.women[0],
    }
    if isinstance(job.data, Schedules):
        period = period_of(job.data, group, details.settings)
        assert isinstance(period, Period)
        call = RCall("birth_order.R", "check_period", _period_arguments(period) | shared)
    else:
        assert isinstance(job.data, Survey)
        arguments = birth_histories(job.data, job.data.rows(group), group.by)
        arguments["min_age"] = details.settings.min_age
        call = RCall("birth_order.R", "check_cohort", arguments | shared, ("survey",))
    yield Check(call, expectations)


def _expectations(row: Estimate) -> list[Expectation]:
    measure, method = row.key.measure, row.key.method
    if method not in CURVES and method != SELECTED:
        return expect([row], COUNTED, slack=1e-10)
    kind = "corr" if measure.startswith("corr_") else "deft" if measure.endswith("_deft") else measure
    slack = SLACK.get(kind, 1e-13)
    if method in CURVES and row.se > 0:
        slack = CONVERGED * row.se
    noise = max(EXACT_FIT * abs(row.estimate), 1e-10)
    return expect([row], FITTED, ["estimate"], slack) + expect([row], FITTED, ["se"], noise)


def _period_arguments(period: Period) -> dict[str, Any]:
    """Each population's own rates, neither pooled nor adjusted."""
    blocks = []
    for year, parts in period.parts.items():
        for part in parts:
            order, age = np.indices(part.rates.shape).reshape(2, -1)
            exposure = np.full(len(age), np.nan) if part.exposure is None else part.exposure.ravel()
            first, width = np.array(part.ages.edges)[age], part.ages.widths[age]
            blocks.append([np.full(len(age), year), order + 1, first, width, part.rates.ravel(), exposure])
    names = ("year", "order", "age", "width", "rate", "exposure")
    return {
        "table": dict(zip(names, np.hstack(blocks), strict=True)),
        "year": period.year,
        "terms": period.schedule.orders,
    }
