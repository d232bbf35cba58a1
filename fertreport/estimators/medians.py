"""Interpolated medians of completed months or years, with Woodruff's confidence limits.

Rutstein and Rojas, "Guide to DHS Statistics", Median Calculations.
"""

from dataclasses import dataclass

import numpy as np

from fertreport.estimators.arrays import Integers, Vector, normal_quantile, sparse_column
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.estimators.domains import Domains
from fertreport.estimators.intervals import Support, logit_limits, plain_limits, t_quantile

# A share that is exactly reached must not be missed by rounding.
TIE = 1e-12


@dataclass(frozen=True)
class Median:
    """NaN where the share that a figure stands for is not reached.

    `deft` is that of the share below the median, and `base` is that share's weighted denominator.
    """

    estimate: float
    se: float
    lower: float
    upper: float
    deft: float
    base: float
    support: Support


def interpolated_quantile(frequencies: Vector, total: float, share: float) -> float:
    """k + (share − F(k−1)) / (F(k) − F(k−1)), where k is the first value whose F(k) reaches the share.

    `frequencies` are those of 0, 1, 2, … completed units. `total` also holds those with no event yet.
    """
    if not (total > 0 and TIE < share < 1):
        return np.nan
    reached = np.cumsum(frequencies) / total
    k = int(np.searchsorted(reached, share - TIE))
    if k == len(reached):
        return np.nan
    return k + 1 - max(float(reached[k] - share), 0) * total / frequencies[k]


def estimate_medians(
    domains: Domains,
    woman: Integers,
    value: Integers,
    base: Vector,
    confidence: float,
    by_design: bool = False,
) -> list[Median]:
    """Each group's median of the events' values. `base` is what each woman adds to the denominator.

    The limits are the quantiles at the limits of the share below the median: ½ ± z·SE, or `by_design`
    those from Student's t on the logit scale. The standard error always follows from the former.
    """
    weight, women = domains.design.weight, len(base)
    frequencies = domains.frequencies(woman, value, int(value.max(initial=0)) + 1, weight[woman])
    totals = np.bincount(domains.codes, weight * base, domains.count)
    medians = np.array([interpolated_quantile(*each, 0.5) for each in zip(frequencies, totals, strict=True)])
    below = np.bincount(woman, np.clip(np.nan_to_num(medians)[domains.codes[woman]] - value, 0, 1), women)
    top, bottom = sparse_column(below), sparse_column(base)
    shares = DomainRatios.of(domains, top, bottom)
    defts = np.where(np.isnan(medians), np.nan, shares.design_effects(top, bottom)[:, 0])
    errors = np.where(np.isnan(medians), np.nan, shares.se[:, 0])
    z, found = normal_quantile(confidence), []
    for median, counts, total, share_se, deft, (support,) in zip(
        medians, frequencies, totals, errors, defts, shares.supports, strict=True
    ):
        lower, upper = (interpolated_quantile(counts, total, at) for at in plain_limits(0.5, z * share_se))
        se = (upper - lower) / (2 * z)
        if by_design:
            limits = logit_limits(0.5, t_quantile(support.freedom, confidence) * share_se)
            lower, upper = (interpolated_quantile(counts, total, at) for at in limits)
        found.append(Median(median, se, lower, upper, deft, total, support))
    return found


def median_age_at_event(
    domains: Domains, age: Vector, youngest: int, confidence: float, by_design: bool
) -> list[Median]:
    """The median over all women of a cohort, whether they have had the event or not (NaN).

    Only events before `youngest`, the age that the whole cohort has reached, can place it.
    """
    woman = np.flatnonzero(age < youngest)
    return estimate_medians(
        domains, woman, np.maximum(age[woman], 0).astype(int), domains.factor, confidence, by_design
    )
