"""Hands one group's dates or counts to `quality.R`, and those that rebuild ages to `marital.R`."""

from collections.abc import Iterator
from typing import Any

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.expectations import Check, expect, expect_design
from fertreport.analyses.married_women_in_r import (
    TOLERANCE,
    life_dates,
    table_sample,
)
from fertreport.analyses.r_sample import TOO_MANY_WOMEN, survey_sample
from fertreport.data.counts import Counts
from fertreport.data.survey import Survey
from fertreport.results.details.quality import QualityDetails
from fertreport.results.groups import Group
from r_bridge import RCall


def checks(job: Job, outcome: Outcome[QualityDetails], group: Group) -> Iterator[Check]:
    data, details, rows = job.data, outcome.details, outcome.results.of(group)
    if isinstance(data, Survey):
        sample: dict[str, Any] | None = survey_sample(data, data.rows(group))
        if details.gaps:
            dates = life_dates(data, data.rows(group), details.rebuilding) | {"gaps": list(details.gaps)}
            gaps = expect((row for row in rows if row.key.measure == "age_gap"), TOLERANCE)
            yield Check(RCall("marital.R", "check_age_gaps", dates), gaps)
    else:
        assert isinstance(data, Counts)
        sample = table_sample(data, group)
    ranges = {name: list(getattr(details, name)) for name in ("ages", "whipple", "myers")}
    call = RCall("quality.R", "check_heaping", sample | ranges, ("survey",)) if sample else None
    weighted = (row for row in rows if row.key.method == "design")
    yield Check(call, expect_design(weighted, TOLERANCE), TOO_MANY_WOMEN)
