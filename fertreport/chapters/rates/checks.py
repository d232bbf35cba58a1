"""Hands one group's dates or counts to `rates.R`."""

from typing import Any

import numpy as np

from fertreport.chapters.base import Job, Outcome
from fertreport.chapters.r_design import design_columns, strata_table
from fertreport.chapters.rates.estimate import RatesDetails
from fertreport.chapters.rates.sample import counts_design
from fertreport.data.counts import Counts
from fertreport.data.groups import Group
from fertreport.data.survey import Survey
from fertreport.validation import Check, expect
from r_bridge import RCall

TOLERANCE = 1e-8
# survey needs one row for each woman of a counts table.
MOST_WOMEN_IN_TABLE = 1_000_000


def check(job: Job, outcome: Outcome[RatesDetails], group: Group) -> Check:
    data, details = job.data, outcome.details
    expectations = expect(outcome.results.of(group), TOLERANCE)
    life_table = details.life_table
    shared = {
        "edges": details.ages.edges,
        "terms": details.ages.labels,
        "life_table": {"age": life_table.ages, "lived": life_table.lived} if life_table else None,
    }
    if isinstance(data, Survey):
        function, arguments = "check_survey", _survey_arguments(data, details, group)
        arguments |= {"end": job.study.rates.end, "calendar_offset": data.calendar_offset}
    else:
        assert isinstance(data, Counts)
        if data.women.sum() > MOST_WOMEN_IN_TABLE:
            return Check(None, expectations, f"R checks tables of up to {MOST_WOMEN_IN_TABLE:,} women")
        if not data.women[data.rows(group)].any():
            return Check(None, [])
        function, arguments = "check_counts", _counts_arguments(data, group)
    return Check(RCall("rates.R", function, arguments | shared, ("survey",)), expectations)


def _survey_arguments(survey: Survey, details: RatesDetails, group: Group) -> dict[str, Any]:
    assert survey.births is not None
    rows = survey.rows(group)
    births, mother = survey.births.of(rows)
    factor = survey.all_women_factor(group.by)
    return {
        "women": {
            "born": survey.born[rows],
            "interview": survey.interview[rows],
            "factor": np.ones(len(rows)) if factor is None else factor[rows],
            **design_columns(survey.design, rows),
        },
        "births": {
            "mother": mother + 1,
            "date": survey.births.date[births],
            "female": survey.births.female[births],
        },
        "strata": strata_table(survey.design, rows),
        "all_clusters": len(survey.design.stratum),
        "months": details.months,
        "last_year": details.last_year,
    }


def _counts_arguments(counts: Counts, group: Group) -> dict[str, Any]:
    rows = counts.rows(group)
    return {
        "table": {
            "age": np.array(counts.ages.edges)[counts.age[rows]],
            "women": counts.women[rows],
            "births": counts.births[rows],
            "daughters": np.zeros(len(rows)) if counts.daughters is None else counts.daughters[rows],
            "stratum": counts.stratum[rows] + 1,
        },
        "strata": strata_table(counts_design(counts), rows),
    }
