"""Women as the R scripts of the marital and quality analyses take them."""

from typing import Any

import numpy as np

from fertreport.analyses.married_women import women_of
from fertreport.analyses.r_sample import MOST_WOMEN_IN_TABLE, strata_table
from fertreport.data.counts import Counts
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers
from fertreport.results.groups import Group
from fertreport.settings.marital import MaritalSettings

TOLERANCE = 1e-8


def table_sample(counts: Counts, group: Group) -> dict[str, Any] | None:
    """A group's rows of a table as one record for each woman, which survey needs. None if too many."""
    if counts.women.sum() > MOST_WOMEN_IN_TABLE:
        return None
    women = women_of(counts)
    units = np.flatnonzero(np.isin(women.record, counts.rows(group)))
    each = np.repeat(units, women.copies[units].astype(int))
    return {
        "women": {
            "age": women.age[each],
            "gave_birth": women.gave_birth[each],
            "weight": women.design.weight[each],
            "cluster": np.arange(len(each)) + 1,
            "stratum": women.design.stratum[each] + 1,
        },
        "strata": strata_table(women.design, each),
        "all_clusters": counts.women.sum(),
    }


def life_dates(survey: Survey, rows: Integers, settings: MaritalSettings) -> dict[str, Any]:
    """The arguments of `rebuild_ages` in `marital.R`, for the married women among these rows."""
    assert survey.marriage is not None and survey.currently_married is not None
    rows = rows[survey.currently_married[rows]]
    return {
        "dates": {
            "born": survey.born[rows],
            "marriage": survey.marriage[rows],
            "gauna": np.full(len(rows), np.nan) if survey.cohabitation is None else survey.cohabitation[rows],
            "first_birth": survey.first_birth[rows],
            "interview": survey.interview[rows],
        },
        "ages": settings.ages,
        "midpoint": settings.rebuild == "midpoint",
    }
