"""Hands one group's dates or counts to `rates.R`."""

from typing import Any

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.expectations import Check, expect_design
from fertreport.analyses.r_sample import MOST_WOMEN_IN_TABLE, TOO_MANY_WOMEN, birth_histories, strata_table
from fertreport.analyses.rates.estimate import life_table_of
from fertreport.analyses.rates_sample import counts_design
from fertreport.data.counts import Counts
from fertreport.data.survey import Survey
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import Group
from r_bridge import RCall

TOLERANCE = 1e-8


def check(job: Job, outcome: Outcome[RatesDetails], group: Group) -> Check:
    data, details = job.data, outcome.details
    expectations = expect_design(outcome.results.of(group), TOLERANCE)
    life_table = life_table_of(job.study)
    shared = {
        "edges": details.ages.edges,
        "terms": details.ages.terms,
        "life_table": {"age": life_table.ages, "lived": life_table.lived} if life_table else None,
    }
    if isinstance(data, Survey):
        function, arguments = "check_survey", birth_histories(data, data.rows(group), group.by)
        arguments |= {"months": details.period.months, "last_year": details.last_year}
        arguments |= {"end": job.study.rates.end, "calendar_offset": data.calendar_offset}
    else:
        assert isinstance(data, Counts)
        if data.women.sum() > MOST_WOMEN_IN_TABLE:
            return Check(None, expectations, TOO_MANY_WOMEN)
        if not data.women[data.rows(group)].any():
            return Check(None, [])
        function, arguments = "check_counts", _counts_arguments(data, group)
    return Check(RCall("rates.R", function, arguments | shared, ("survey",)), expectations)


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
