"""Confidence limits for design-based estimates: Student's t, on a scale that keeps them possible.

Korn and Graubard, "Analysis of Health Surveys", on degrees of freedom and on limits for rare events.
"""

from functools import lru_cache
from math import exp, isfinite, log, nan
from typing import NamedTuple

import numpy as np
from scipy.special import expit, stdtr, stdtrit

from fertreport.estimators.arrays import Vector, divide

Limits = tuple[float, float]

# A share that sums of weights leave this close to 1 is 1.
ROUNDING = 1e-12
# exp() overflows soon after. Limits so far apart say nothing anyway.
WIDEST_LOG_REACH = 700


class Support(NamedTuple):
    """What an estimate's standard error rests on: the clusters that hold its denominator."""

    freedom: float
    clusters: float

    def lesser(self, other: "Support") -> "Support":
        """That of a difference or a ratio between two estimates."""
        return Support(min(self.freedom, other.freedom), min(self.clusters, other.clusters))


def degrees_of_freedom(clusters: Vector, strata: Vector, total: Vector, squares: Vector) -> Vector:
    """From the clusters and strata that hold a denominator, and the Σx and Σx² of its cluster totals.

    (Σx)²/Σx² is the number of equal clusters that unequal ones are worth.
    """
    return np.maximum(np.minimum(clusters - strata, divide(total**2, squares, 0) - 1), 1)


@lru_cache(maxsize=256)
def t_quantile(freedom: float, confidence: float) -> float:
    """How many standard errors a two-sided interval reaches on each side."""
    return float(stdtrit(freedom, 0.5 + confidence / 2))


def t_test(difference: float, se: float, freedom: float) -> float:
    """The two-sided p-value. NaN without a positive standard error."""
    return float(2 * stdtr(freedom, -abs(difference) / se)) if se > 0 else nan


def plain_limits(estimate: float, reach: float) -> Limits:
    return estimate - reach, estimate + reach


def log_limits(estimate: float, reach: float) -> Limits:
    """`reach` is t·SE on the estimate's own scale."""
    if not (estimate > 0 and reach / estimate < WIDEST_LOG_REACH):
        return nan, nan
    spread = exp(reach / estimate)
    return estimate / spread, estimate * spread


def logit_limits(share: float, reach: float) -> Limits:
    if not (0 < share < 1 and isfinite(reach)):
        return nan, nan
    centre, spread = log(share / (1 - share)), reach / (share * (1 - share))
    return float(expit(centre - spread)), float(expit(centre + spread))


def no_event_limits(base: float, confidence: float) -> Limits:
    """Poisson's exact limits for a rate or a mean count, when `base` woman-years or women gave no event."""
    return (0, -log((1 - confidence) / 2) / base) if base > 0 else (nan, nan)


def all_or_none_limits(share: float, base: float, confidence: float) -> Limits:
    """Clopper and Pearson's exact limits for a share of 0 or 1 among `base` women."""
    if not base > 0:
        return nan, nan
    least = ((1 - confidence) / 2) ** (1 / base)
    return (least, 1) if share > 0.5 else (0, 1 - least)
