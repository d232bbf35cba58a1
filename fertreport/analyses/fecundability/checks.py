"""Hands one group's dates, or its rows of a waits table, to `fecundability.R`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.expectations import Check, Expectation, expect
from fertreport.analyses.r_sample import design_columns, strata_table
from fertreport.data.survey import Survey
from fertreport.data.waits import Waits
from fertreport.estimators.arrays import Integers
from fertreport.estimators.fecundability.hypotheses import CLASS_STARTS
from fertreport.results.details.fecundability import FecundabilityDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.rows import Estimate
from r_bridge import RCall

EXACT, LIKELIHOOD, FITTED, FLAT = 1e-10, 1e-8, 1e-5, 1e-3
TOLERANCES = {"women": EXACT, "removed": EXACT, "observed": EXACT, "mean_wait": EXACT, "loglik": LIKELIHOOD}
TOLERANCES |= dict.fromkeys(("alpha", "beta", "shape"), FLAT)
# Test statistics are differences of log-likelihoods, so near zero they have no relative precision.
TEST_SLACK = 1e-6
TESTS = ("lr", "score", "goodness_of_fit", "between_")


def checks(job: Job, outcome: Outcome[FecundabilityDetails], group: Group) -> Iterator[Check]:
    details, rows = outcome.details, outcome.results.of(group)
    arguments = _arguments(job, details, job.data.rows(group))
    packages = ("VGAM", "survey") if details.weighted else ("VGAM",)
    own = [row for row in rows if not row.key.measure.startswith("between_groups")]
    yield Check(RCall("fecundability.R", "check_group", arguments, packages), _expectations(own))
    for grouping in job.data.groupings[1:] if group == TOTAL else ():
        between = [
            row
            for row in rows
            if row.key.measure.startswith("between_groups") and row.key.term == grouping.by
        ]
        with_groups = arguments | {"group": grouping.codes, "by": grouping.by}
        yield Check(
            RCall("fecundability.R", "check_comparison", with_groups, packages), _expectations(between)
        )


def _expectations(rows: list[Estimate]) -> list[Expectation]:
    expectations = []
    for row in rows:
        measure = row.key.measure
        statistics = ("estimate", "se", "lower", "upper") if measure == "theta" else ("estimate", "se")
        slack = TEST_SLACK if measure.startswith(TESTS) else EXACT
        expectations += expect([row], TOLERANCES.get(measure, FITTED), statistics, slack)
    return expectations


def _arguments(job: Job, details: FecundabilityDetails, rows: Integers) -> dict[str, Any]:
    data, settings = job.data, job.study.fecundability
    plan = {
        "methods": details.fits,
        "months": settings.months,
        "longest_wait": settings.longest_wait,
        "marriage_ages": settings.marriage_ages,
        "terms": details.ages,
        "class_starts": CLASS_STARTS,
        "confidence": job.study.confidence,
        "least_women": job.study.limits.women[0],
    }
    unknown = np.full(len(rows), np.nan)
    if isinstance(data, Waits):
        age = unknown if data.age_at_marriage is None else data.age_at_marriage[rows]
        table = {
            "wait": data.wait[rows],
            "censored": data.censored[rows],
            "count": data.count[rows],
            "age": age,
        }
        return plan | {"records": table}
    assert isinstance(data, Survey) and data.marriage is not None
    women: dict[str, Any] = {
        "born": data.born[rows],
        "interview": data.interview[rows],
        "marriage": data.marriage[rows],
        "first_birth": data.first_birth[rows],
    }
    if data.first_conception is not None:
        women["conception"] = data.first_conception[rows]
    if data.currently_married is not None:
        women["married"] = data.currently_married[rows]
    if details.weighted:
        women |= design_columns(data.design, rows)
        plan |= {"strata": strata_table(data.design, rows), "all_clusters": len(data.design.stratum)}
    return plan | {"records": women}
