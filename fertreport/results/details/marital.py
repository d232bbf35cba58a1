"""What the chapter on marital fertility needs beside its rows."""

from dataclasses import dataclass
from itertools import pairwise

from fertreport.results.storable import Keyed, Numbers, PerGroup


@dataclass(frozen=True, eq=False)
class Density:
    """The posterior density of the total, on a grid."""

    totals: Numbers
    heights: Numbers


@dataclass(frozen=True, eq=False)
class MaritalDetails:
    """`edges` and `terms` are those of the age groups, and `rho` is each uniform scenario's ρ.

    `supplied` is the user's matrix, from `matrix_file` unless it is the paper's. A table has no `years`.
    `weighted` is false for a table that is a simple sample, where weighting would say nothing new.
    A group whose total cannot vary has no density.
    """

    edges: tuple[int, ...]
    terms: tuple[str, ...]
    rho: Keyed[str, float]
    supplied: Numbers | None
    matrix_file: str
    densities: PerGroup[Density]
    years: str
    draws: int
    appendix_prior: bool
    midpoint: bool
    weighted: bool
    has_empirical: bool
    has_gauna: bool

    @property
    def spans(self) -> list[tuple[int, int]]:
        """The first and the last age of each group."""
        return [(low, high - 1) for low, high in pairwise(self.edges)]
