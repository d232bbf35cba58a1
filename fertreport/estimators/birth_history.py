"""Distributions of women, birth intervals, and the mean age at childbearing.

Croft, Marshall, Allen and others, "Guide to DHS Statistics".
"""

from dataclasses import dataclass

import numpy as np

from fertreport.estimators.arrays import Integers, Matrix, Vector, divide
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.estimators.domains import Domains
from fertreport.estimators.exposure import AgeGroups, tally

INTERVAL_MONTHS = 60
INTERVAL_STARTS = (7, 18, 24, 36, 48, 60)


def distribution(
    domains: Domains, age_group: Integers, groups: int, category: Integers, categories: int
) -> Matrix:
    """Weighted women (groups of the domains × age groups × categories). Age group −1 is left out.

    The never-married women that an all-women factor stands for are in category 0.
    """
    woman = np.flatnonzero(age_group >= 0)
    age, weight = age_group[woman], domains.design.weight[woman]
    counts = domains.frequencies(woman, age * categories + category[woman], groups * categories, weight)
    counts = counts.reshape(domains.count, groups, categories)
    counts[:, :, 0] += domains.frequencies(woman, age, groups, weight * (domains.factor[woman] - 1))
    return counts


@dataclass(frozen=True, eq=False)
class Intervals:
    """For each interval, the `birth` that closes it and the one `before`, as rows of the births."""

    birth: Integers
    before: Integers
    months: Integers


def recent_intervals(mother: Integers, date: Integers, ago: Integers, each_child: bool) -> Intervals:
    """Those closed by a birth 0 to 59 months `ago`. Births are sorted by mother and date.

    Births in the same or adjoining months are one multiple birth. It closes one interval, or one for
    `each_child`, which starts at the birth before them all.
    """
    position = np.arange(len(mother))
    follows = np.diff(mother, prepend=-1) == 0
    opens = ~follows | (np.diff(date, prepend=0) > 1)
    first = np.maximum.accumulate(np.where(opens, position, 0))
    birth = np.flatnonzero(follows[first] & (opens | each_child) & (ago >= 0) & (ago < INTERVAL_MONTHS))
    before = first[birth] - 1
    return Intervals(birth, before, date[first[birth]] - date[before])


def interval_shares(domains: Domains, months: Integers) -> DomainRatios:
    """`domains` are of the intervals. The first band also takes any that is recorded as shorter than it."""
    band = np.searchsorted(INTERVAL_STARTS[1:], months, side="right")
    cells = domains.cell_totals(tally(np.arange(len(months)), band, len(months), len(INTERVAL_STARTS)))
    return DomainRatios.of_cells(domains, cells, cells.sum(axis=1, keepdims=True))


def mean_age_at_childbearing(schedules: DomainRatios, ages: AgeGroups) -> tuple[Vector, Vector]:
    """Each group's Σ middle·width·rate / Σ width·rate, and its standard error by linearisation."""
    children = ages.widths * np.nan_to_num(schedules.value)
    middles, total = np.array(ages.edges[:-1]) + ages.widths / 2, children.sum(axis=1)
    mean = divide(children @ middles, total)
    gradient = np.nan_to_num(ages.widths * divide(middles - mean[:, None], total[:, None]))
    scores = schedules.summed(gradient).scores
    measurable = schedules.measurable.any(axis=1) & (total > 0)
    return mean, np.where(measurable, np.sqrt(schedules.domains.variance(scores)[:, 0]), np.nan)
