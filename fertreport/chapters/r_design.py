"""A domain's part of the sample design, as `cluster_totals` in `common.R` takes it."""

import numpy as np

from fertreport.estimators.arrays import Integers
from fertreport.estimators.design import Design
from r_bridge import Table


def design_columns(design: Design, rows: Integers) -> dict[str, np.ndarray]:
    """The columns weight, cluster and stratum for these records."""
    cluster = design.cluster[rows]
    return {"weight": design.weight[rows], "cluster": cluster + 1, "stratum": design.stratum[cluster] + 1}


def strata_table(design: Design, rows: Integers) -> Table:
    """The strata that hold these records, and those with one cluster, which count in every domain."""
    strata = np.union1d(design.stratum[design.cluster[rows]], design.lonely)
    population = np.full(len(strata), np.nan) if design.population is None else design.population[strata]
    return {"stratum": strata + 1, "clusters": design.stratum_sizes[strata], "population": population}
