"""The median length of a state, from the shares who are still in it at each time since it began.

Rutstein and Rojas, "Guide to DHS Statistics", on postpartum amenorrhoea.
"""

from typing import NamedTuple

import numpy as np

from fertreport.estimators.arrays import Matrix, Vector, normal_quantile
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.estimators.domains import Domains
from fertreport.estimators.intervals import Support, logit_limits, plain_limits, t_quantile
from fertreport.estimators.medians import TIE


class Duration(NamedTuple):
    """`n` is the smaller unweighted base of the two shares between which the median lies."""

    estimate: float
    se: float
    limits: tuple[float, float]
    n: float
    support: Support


def smoothed(totals: Matrix) -> Matrix:
    """Each column summed with its two neighbours. The first and the last stand alone."""
    sums = totals.copy()
    sums[:, 1:-1] += totals[:, :-2] + totals[:, 2:]
    return sums


def crossing(times: Vector, shares: Vector, level: float) -> tuple[float, Vector]:
    """When the shares, which start from 1 at time 0, first fall below a level, and each one's weight then."""
    weights = np.zeros(len(shares))
    known = np.flatnonzero(~np.isnan(shares))
    below = np.flatnonzero(shares[known] < level - TIE)
    if not (len(below) and 0 < level < 1):
        return np.nan, weights
    after, before = known[below[0]], known[below[0] - 1] if below[0] else None
    start, above = (0.0, 1.0) if before is None else (times[before], shares[before])
    weights[after] = fraction = (above - level) / (above - shares[after]) if above > level + TIE else 0
    if before is not None:
        weights[before] = 1 - fraction
    return float(start + fraction * (times[after] - start)), weights


def median_durations(
    domains: Domains,
    still: Matrix,
    began: Matrix,
    counts: Matrix,
    times: Vector,
    confidence: float,
    by_design: bool,
) -> list[Duration]:
    """`still` and `began` are cells × times, and `counts` is the unweighted `began` of each group.

    The limits are Woodruff's: the times at which the curve crosses the limits of its share at the median.
    """
    curves, counts = DomainRatios.of_cells(domains, smoothed(still), smoothed(began)), smoothed(counts)
    medians, weights = zip(*(crossing(times, shares, 0.5) for shares in curves.value), strict=True)
    at_median, z, found = curves.summed(np.array(weights)), normal_quantile(confidence), []
    for group, (median, shares) in enumerate(zip(medians, curves.value, strict=True)):
        share_se, support = at_median.se[group, 0], at_median.supports[group][0]
        upper, lower = (crossing(times, shares, level)[0] for level in plain_limits(0.5, z * share_se))
        se = (upper - lower) / (2 * z)
        if by_design:
            levels = logit_limits(0.5, t_quantile(support.freedom, confidence) * share_se)
            upper, lower = (crossing(times, shares, level)[0] for level in levels)
        used = counts[group, weights[group] > 0]
        found.append(Duration(median, se, (lower, upper), used.min() if len(used) else 0, support))
    return found
