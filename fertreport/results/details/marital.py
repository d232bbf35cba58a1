"""What the chapter on marital fertility needs beside its rows."""

from dataclasses import dataclass

from fertreport.results.details.ages import AgeRows
from fertreport.results.details.window import CurrentPeriod
from fertreport.results.storable import Keyed, Numbers, PerGroup


@dataclass(frozen=True, eq=False)
class Density:
    """The posterior density of the total, on a grid."""

    totals: Numbers
    heights: Numbers


@dataclass(frozen=True, eq=False)
class MaritalDetails:
    """`rho` is each uniform scenario's ρ.

    `supplied` is the user's matrix, from `matrix_file` unless it is the paper's. A table has no `years`.
    `weighted` is false for a table that is a simple sample, where weighting would say nothing new.
    `totals` are the terms of the totals. `union_period` is None where there are no rates since first union.
    A group whose total cannot vary has no density.
    """

    ages: AgeRows
    totals: tuple[str, ...]
    rho: Keyed[str, float]
    supplied: Numbers | None
    matrix_file: str
    densities: PerGroup[Density]
    years: str
    union_period: CurrentPeriod | None
    draws: int
    appendix_prior: bool
    midpoint: bool
    weighted: bool
    has_empirical: bool
    has_gauna: bool
