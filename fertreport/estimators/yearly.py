"""The TFR by calendar year, from log E(births) = log(woman-years) + age + year.

Schoumaker, "A Stata module for computing fertility rates and TFRs from birth histories: tfr2".
Tallies have a column for each year and age group, with the ages of one year side by side.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector, divide, renumber
from fertreport.estimators.domains import Domains
from fertreport.estimators.exposure import AgeGroups, Window, tally, woman_years

MOST_STEPS = 100
CONVERGED = 1e-11


@dataclass(frozen=True, eq=False)
class YearlyTallies:
    """Women of one `kind` were born, and last observed, in the same months. `years` has a row for each."""

    ages: AgeGroups
    births: sparse.csr_array
    years: sparse.csr_array
    kind: Integers

    @classmethod
    def of(
        cls,
        born: Integers,
        interview: Integers,
        mother: Integers,
        date: Integers,
        starts: range,
        ages: AgeGroups,
    ) -> "YearlyTallies":
        """`starts` are the first months of the years, in the calendar of the dates."""
        stop = np.minimum(interview, starts[-1] + 12).astype(np.int64)
        width = int(np.ptp(stop)) + 1
        keys, kind = renumber((born - born.min()).astype(np.int64) * width + stop - stop.min())
        kind_born, kind_stop = keys // width + born.min(), keys % width + stop.min()
        windows = (Window(np.full(len(keys), first), np.minimum(kind_stop, first + 12)) for first in starts)
        years = sparse.hstack([woman_years(kind_born, each, ages) for each in windows], format="csr")

        seen = (date >= starts[0]) & (date < stop[mother])
        mother, date = mother[seen], date[seen]
        age = ages.index((date - born[mother]) // 12)
        column = np.where(age >= 0, (date - starts[0]) // 12 * len(ages) + age, -1)
        return cls(ages, tally(mother, column, len(born), years.shape[1]), years, kind)

    def exposure(self, codes: Integers, count: int, weight: Vector) -> sparse.csr_array:
        """The woman-years of the women who hold each code."""
        kinds = sparse.csr_array((weight, (codes, self.kind)), shape=(count, self.years.shape[0]))
        return kinds @ self.years


@dataclass(frozen=True, eq=False)
class YearlyRates:
    """`tfr` is groups × years, and NaN where there is none. `scores` and `cell_years` are cells × years.

    `counts` are the unweighted woman-years (groups × years × ages).
    """

    tfr: Matrix
    scores: Matrix
    cell_years: Matrix
    counts: Matrix


def estimate_yearly(domains: Domains, tallies: YearlyTallies) -> YearlyRates:
    weight, cell, cells = domains.design.weight, domains.record_cell, len(domains.cell_group)
    widths = tallies.ages.widths
    shape = (tallies.years.shape[1] // len(widths), len(widths))
    births = sparse.csr_array((weight, (cell, np.arange(len(cell)))), (cells, len(cell))) @ tallies.births
    years = tallies.exposure(cell, cells, weight * domains.factor)
    tfr, scores = np.zeros((domains.count, shape[0])), np.zeros((cells, shape[0]))
    bounds = np.searchsorted(domains.cell_group, np.arange(domains.count + 1))
    for at in range(domains.count):
        rows = slice(bounds[at], bounds[at + 1])
        own_births, own_years = births[rows], years[rows]
        fit = fit_years(own_births.sum(axis=0).reshape(shape), own_years.sum(axis=0).reshape(shape), widths)
        tfr[at] = fit.tfr
        scores[rows] = own_births @ fit.influence - own_years @ (fit.rates.reshape(-1, 1) * fit.influence)
    counts = tallies.exposure(domains.codes, domains.count, np.ones(len(cell))).toarray()
    by_year = np.repeat(np.eye(shape[0]), shape[1], axis=0)
    return YearlyRates(tfr, scores, years @ by_year, np.round(12 * counts).reshape(-1, *shape) / 12)


@dataclass(frozen=True, eq=False)
class YearlyFit:
    """`influence` (columns × years) is what one more birth in each column adds to each year's TFR."""

    tfr: Vector
    rates: Matrix
    influence: Matrix


def fit_years(births: Matrix, years: Matrix, widths: Integers) -> YearlyFit:
    """From totals (years × ages). A year or an age with no births has the rate 0, and no part in the fit."""
    rates, influence = np.zeros(births.shape), np.zeros((*births.shape, len(births)))
    in_year, in_age = births.any(axis=1), births.any(axis=0)
    fitted = np.ix_(in_year, in_age)
    is_known = years.any(axis=1)
    if not births.any():
        pass
    elif _has_maximum(births[fitted] > 0, years[fitted] > 0):
        rates[fitted], own = _fit(births[fitted], years[fitted], widths[in_age])
        influence[np.ix_(in_year, in_age, in_year)] = own
        # With women of none of the ages that had births, nothing is known of the year.
        is_known = years[:, in_age].any(axis=1)
    else:
        is_known = np.zeros(len(births), bool)
    return YearlyFit(np.where(is_known, rates @ widths, np.nan), rates, influence.reshape(births.size, -1))


def _has_maximum(has_births: Mask, has_years: Mask) -> bool:
    """Unless births tie every year to every age, some effects run off to infinity."""
    years, ages = has_births.shape
    ties = np.block([[np.zeros((years, years)), has_births], [has_years.T, np.zeros((ages, ages))]])
    return bool(connected_components(ties, connection="strong")[0] == 1)


def _fit(births: Matrix, years: Matrix, widths: Integers) -> tuple[Matrix, Matrix]:
    """Newton's method. Returns the rates, and the influences (years × ages × years)."""
    count, ages = births.shape
    terms = np.hstack([np.repeat(np.eye(count), ages, axis=0), np.tile(np.eye(ages), (count, 1))[:, 1:]])
    by_age = births.sum(axis=0) / years.sum(axis=0)
    by_year = divide(births.sum(axis=1), years @ by_age)
    effects = np.log(np.concatenate([by_year * by_age[0], by_age[1:] / by_age[0]]))
    for _ in range(MOST_STEPS):
        rates = np.exp(terms @ effects)
        expected = years.ravel() * rates
        information = (terms * expected[:, None]).T @ terms
        step = np.linalg.solve(information, terms.T @ (births.ravel() - expected))
        if np.abs(step).max() < CONVERGED:
            break
        effects += step / max(np.abs(step).max(), 1)
    parts = (rates.reshape(count, ages) * widths)[:, :, None]
    gradient = (parts * terms.reshape(count, ages, -1)).sum(axis=1)
    influence = terms @ np.linalg.solve(information, gradient.T)
    return rates.reshape(count, ages), influence.reshape(count, ages, count)
