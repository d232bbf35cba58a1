"""Fertility rates by age, with no counts behind them, and so with no sampling error."""

from dataclasses import dataclass

import numpy as np

from fertreport.data.dataset import Dataset
from fertreport.data.reading import Reading
from fertreport.estimators.arrays import Integers, Vector
from fertreport.estimators.exposure import AgeGroups
from fertreport.results.groups import TOTAL, Group


@dataclass(frozen=True, eq=False, kw_only=True)
class RateTable(Dataset):
    """One entry for each row. `age` indexes `ages`, and `rate` is births a year for each woman.

    `population` tells the table's schedules apart. `whole` holds the table's own rates for all of them.
    """

    ages: AgeGroups
    age: Integers
    rate: Vector
    population: Integers
    whole: Vector | None = None
    reading: Reading | None = None

    def rates_of(self, group: Group) -> Vector | None:
        """The rate at each of `ages`, or NaN. None if the group holds several schedules: rates do not add."""
        rows = self.rows(group)
        if group == TOTAL and self.whole is not None:
            return self.whole
        if np.ptp(self.population[rows]) > 0:
            return None
        rates = np.full(len(self.ages), np.nan)
        rates[self.age[rows]] = self.rate[rows]
        return rates
