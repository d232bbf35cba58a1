"""Matrices of age misreporting. Rows are reported age groups, and columns are true ones.

Verma, Nath and Dwivedi, "Bayesian estimation of fertility rates under imperfect age reporting".
"""

import numpy as np

from fertreport.estimators.arrays import Integers, Matrix, Vector, divide
from fertreport.estimators.exposure import AgeGroups

VERMA_AGES = AgeGroups.regular(15, 44, 5)
# The paper's Table 1, for India in 2005-06.
VERMA_MATRIX = np.array(
    [
        [0.992, 0.008, 0.000, 0.000, 0.000, 0.000],
        [0.067, 0.923, 0.010, 0.000, 0.000, 0.000],
        [0.002, 0.113, 0.868, 0.017, 0.000, 0.000],
        [0.000, 0.003, 0.145, 0.832, 0.021, 0.000],
        [0.000, 0.000, 0.005, 0.182, 0.808, 0.004],
        [0.000, 0.000, 0.001, 0.006, 0.173, 0.819],
    ]
)


def uniform_matrix(rho: float, groups: int) -> Matrix:
    """ρ on the diagonal, and the rest of each row shared equally (eq. 4.4)."""
    if groups == 1:
        return np.ones((1, 1))
    return np.where(np.eye(groups, dtype=bool), rho, (1 - rho) / (groups - 1))


def rebuilt_age(
    born: Integers,
    marriage: Vector,
    first_birth: Vector,
    interview: Integers,
    cohabitation: Vector | None = None,
    midpoint: bool = False,
) -> Vector:
    """Age at marriage + wait to gauna + interval to first birth + age of first child (section 5).

    Each term is in completed years, to which `midpoint` adds a half. The result is NaN without a first
    birth at or after marriage. A gauna date outside the span from marriage to first birth is not used.
    """
    gauna = np.full(len(born), np.nan) if cohabitation is None else cohabitation
    has_gauna = (marriage <= gauna) & (gauna <= first_birth)
    start = np.where(has_gauna, gauna, marriage)
    spans = (marriage - born, start - marriage, first_birth - start, interview - first_birth)
    years = sum(np.floor(months / 12) for months in spans) + midpoint * (3 + has_gauna) / 2
    return np.where(first_birth >= marriage, np.floor(years), np.nan)


def cross_ages(reported: Integers, rebuilt: Integers, ages: AgeGroups) -> Integers:
    """Women by reported and rebuilt age group. A rebuilt age outside them all counts in the nearest."""
    columns = ages.index(np.clip(rebuilt, ages.edges[0], ages.edges[-1] - 1))
    cells = ages.index(reported) * len(ages) + columns
    return np.bincount(cells, minlength=len(ages) ** 2).reshape(len(ages), -1)


def empirical_matrix(crossed: Integers) -> Matrix:
    """Each row scaled to 1. An age group with no women in it is taken as correctly reported."""
    women = crossed.sum(axis=1, keepdims=True)
    return np.where(women > 0, divide(crossed, women, 0), np.eye(len(crossed)))
