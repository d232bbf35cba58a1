"""A domain's women, births and part of the sample design, as the R scripts take them."""

from typing import Any

import numpy as np

from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers
from fertreport.estimators.design import Design
from r_bridge import Table

# survey needs one row for each woman of a counts table.
MOST_WOMEN_IN_TABLE = 1_000_000
TOO_MANY_WOMEN = f"R checks tables of up to {MOST_WOMEN_IN_TABLE:,} women"


def survey_sample(survey: Survey, rows: Integers) -> dict[str, Any]:
    dates = {"born": survey.born[rows], "interview": survey.interview[rows]}
    return {
        "women": dates | design_columns(survey.design, rows),
        "strata": strata_table(survey.design, rows),
        "all_clusters": len(survey.design.stratum),
    }


def birth_histories(survey: Survey, rows: Integers, by: str) -> dict[str, Any]:
    """The same, with the women's births and the all-women factor of the grouping."""
    assert survey.births is not None
    sample, factor = survey_sample(survey, rows), survey.all_women_factor(by)
    sample["women"]["factor"] = np.ones(len(rows)) if factor is None else factor[rows]
    at, mother = survey.births.of(rows)
    births = {"mother": mother + 1, "date": survey.births.date[at], "female": survey.births.female[at]}
    return sample | {"births": births}


def design_columns(design: Design, rows: Integers) -> dict[str, np.ndarray]:
    """The columns weight, cluster and stratum for these records."""
    cluster = design.cluster[rows]
    return {"weight": design.weight[rows], "cluster": cluster + 1, "stratum": design.stratum[cluster] + 1}


def strata_table(design: Design, rows: Integers) -> Table:
    """The strata that hold these records, and those with one cluster, which count in every domain."""
    strata = np.union1d(design.stratum[design.cluster[rows]], design.lonely)
    population = np.full(len(strata), np.nan) if design.population is None else design.population[strata]
    return {"stratum": strata + 1, "clusters": design.stratum_sizes[strata], "population": population}
