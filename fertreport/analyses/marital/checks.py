"""Hands one group's dates or counts to `marital.R`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.expectations import Check, Expectation, expect, expect_design
from fertreport.analyses.married_women_in_r import (
    TOLERANCE,
    life_dates,
    table_sample,
)
from fertreport.analyses.r_sample import TOO_MANY_WOMEN, birth_histories
from fertreport.data.counts import Counts
from fertreport.data.survey import Survey
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.marital import MISREPORTING, WOMEN
from fertreport.results.rows import Estimate
from r_bridge import RCall


def checks(job: Job, outcome: Outcome[MaritalDetails], group: Group) -> Iterator[Check]:
    data, details = job.data, outcome.details
    women = outcome.results.get(group, WOMEN)
    if women is None or not women.estimate:
        return

    def rows(*methods: str) -> list[Estimate]:
        return [row for row in outcome.results.of(group) if row.key.method in methods]

    ages = {"edges": details.edges, "terms": details.terms}
    model = ages | _model_arguments(job, outcome, group)
    of_models, of_design = (
        _expect_models(rows("count", "ml", "bayes")),
        expect_design(rows("design"), TOLERANCE),
    )
    if isinstance(data, Survey):
        assert data.currently_married is not None
        own = data.rows(group)
        married = birth_histories(data, own[data.currently_married[own]], group.by)
        call = RCall("marital.R", "check_survey", model | married, ("mcmc", "survey"))
        yield Check(call, of_models + of_design)
        if shares := [row for row in rows("share") if row.key.scenario == "empirical"]:
            dates = life_dates(data, data.rows(group), job.study.marital)
            yield Check(RCall("marital.R", "check_matrix", ages | dates), expect(shares, TOLERANCE))
        return
    assert isinstance(data, Counts)
    own = data.rows(group)
    table = {
        "age": np.array(data.ages.edges)[data.age[own]],
        "women": data.women[own],
        "births": data.births[own],
    }
    yield Check(RCall("marital.R", "check_models", model | {"table": table}, ("mcmc",)), of_models)
    sample = table_sample(data, group)
    weighted = RCall("marital.R", "check_weighted", ages | sample, ("survey",)) if sample else None
    yield Check(weighted, of_design, TOO_MANY_WOMEN)


def _expect_models(rows: list[Estimate]) -> list[Expectation]:
    """R's answer carries the allowance for Monte Carlo error, so the tolerance here is for rounding."""
    totals = [row for row in rows if row.key.measure == "tmfr"]
    return expect(rows, TOLERANCE) + expect(totals, TOLERANCE, ("lower", "upper"))


def _model_arguments(job: Job, outcome: Outcome[MaritalDetails], group: Group) -> dict[str, Any]:
    details, supplied = outcome.details, outcome.details.supplied
    crossed = [
        round(row.estimate * row.n) for row in outcome.results.of(TOTAL) if row.measure is MISREPORTING
    ]
    return {
        "rho": {"scenario": list(details.rho), "value": list(details.rho.values())},
        "crossed": crossed or None,
        "supplied": None if supplied is None else supplied.ravel(),
        "appendix": details.appendix_prior,
        "confidence": job.study.confidence,
        "other_draws": details.draws,
        "seed": int(job.seed("marital in R", group).generate_state(1)[0]) // 2,
    }
