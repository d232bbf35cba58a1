"""Children ever born, birth intervals, age at first birth, and the mean age at childbearing.

Croft, Marshall, Allen and others, "Guide to DHS Statistics".
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector, divide
from fertreport.estimators.domains import Domains, standard_errors
from fertreport.estimators.exposure import AgeGroups, tally
from fertreport.estimators.medians import Median, estimate_medians
from fertreport.estimators.ratios import Ratios

TOP_PARITY = 10
INTERVAL_MONTHS = 60
INTERVAL_STARTS = (7, 18, 24, 36, 48, 60)


@dataclass(frozen=True, eq=False)
class EverBorn:
    """One entry or row for each age group, and a last for all of them. `women` is unweighted."""

    mean: Vector
    se: Vector
    deft: Vector
    shares: Matrix
    women: Vector
    weighted_women: Vector


def children_ever_born(
    domains: Domains, children: Integers, age_group: Integers, groups: int
) -> list[EverBorn]:
    """Age group −1 is left out. The never-married women that a factor stands for have no children."""
    woman, weight = np.flatnonzero(age_group >= 0), domains.design.weight
    group = age_group[woman]
    and_all = sparse.csr_array(np.column_stack([np.eye(groups), np.ones(groups)]))
    member = tally(woman, group, len(children), groups) @ and_all
    borne, base = sparse.diags_array(children.astype(float)) @ member, domains.for_all_women(member)
    means = domains.ratios(borne, base)
    defts = domains.design_effects(means, borne, base, member)

    category = group * (TOP_PARITY + 1) + np.minimum(children[woman], TOP_PARITY)
    counts = domains.frequencies(woman, category, groups * (TOP_PARITY + 1), weight[woman])
    counts = counts.reshape(domains.count, groups, -1)
    counts[:, :, 0] += domains.frequencies(woman, group, groups, (weight * (domains.factor - 1))[woman])
    counts = np.concatenate([counts, counts.sum(axis=1, keepdims=True)], axis=1)
    shares = divide(counts, counts.sum(axis=2, keepdims=True))
    return [
        EverBorn(mean.rate, standard_errors(mean), deft, share, women, mean.denominator)
        for mean, deft, share, women in zip(means, defts, shares, domains.unweighted(member), strict=True)
    ]


def recent_intervals(mother: Integers, date: Integers, interview: Integers) -> tuple[Integers, Integers]:
    """The mother and length of each interval closed 0 to 59 months before the interview.

    Births are sorted by mother and date. Those in the same or adjoining months are one multiple birth.
    """
    gap, ago = np.diff(date), interview[mother[1:]] - date[1:]
    kept = (np.diff(mother) == 0) & (gap > 1) & (ago >= 0) & (ago < INTERVAL_MONTHS)
    return mother[1:][kept], gap[kept]


@dataclass(frozen=True, eq=False)
class BirthIntervals:
    """`shares` and `se` follow `INTERVAL_STARTS`. `count` is unweighted."""

    shares: Vector
    se: Vector
    median: Median
    count: float


def birth_intervals(
    domains: Domains, mother: Integers, months: Integers, confidence: float
) -> list[BirthIntervals]:
    """The first band also takes any interval that is recorded as shorter than it."""
    women, bands = len(domains.codes), len(INTERVAL_STARTS)
    by_band = tally(mother, np.searchsorted(INTERVAL_STARTS[1:], months, side="right"), women, bands)
    cells = domains.cell_totals(by_band)
    shares = domains.ratios_of_cells(cells, np.tile(cells.sum(axis=1, keepdims=True), bands))
    medians = estimate_medians(domains, mother, months, by_band.sum(axis=1), confidence)
    counts = domains.unweighted(by_band).sum(axis=1)
    return [
        BirthIntervals(share.rate, standard_errors(share), median, count)
        for share, median, count in zip(shares, medians, counts, strict=True)
    ]


def median_first_birth(
    domains: Domains, age_at_birth: Vector, cohort: Mask, youngest: int, confidence: float
) -> list[Median]:
    """The median over all women of a cohort, mothers or not (NaN), in completed years.

    Only births before `youngest`, the age that the whole cohort has reached, can place it.
    """
    mother = np.flatnonzero(cohort & (age_at_birth < youngest))
    years = np.maximum(age_at_birth[mother], 0).astype(int)
    return estimate_medians(domains, mother, years, cohort * domains.factor, confidence)


def mean_age_at_childbearing(schedule: Ratios, ages: AgeGroups) -> tuple[float, float]:
    """Σ middle·width·rate / Σ width·rate, and its standard error by linearisation."""
    children = ages.widths * np.nan_to_num(schedule.rate)
    if not children.any():
        return np.nan, np.nan
    middles = np.array(ages.edges[:-1]) + ages.widths / 2
    mean = float(middles @ children / children.sum())
    gradient = ages.widths * (middles - mean) / children.sum()
    variance = max(float(gradient @ schedule.mse @ gradient), 0.0)
    return mean, np.sqrt(variance) if schedule.measurable.any() else np.nan
