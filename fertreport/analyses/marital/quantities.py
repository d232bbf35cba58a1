"""What is estimated from a schedule: each age group's rate, and the totals."""

from typing import NamedTuple

import numpy as np

from fertreport.estimators.arrays import Mask, Vector
from fertreport.estimators.exposure import AgeGroups

# Wives under this age are few, and often married because they were pregnant.
ADULT_AGE = 20


class Quantity(NamedTuple):
    """The sum of the age groups' rates, each times its coefficient."""

    term: str
    coefficients: Vector
    is_total: bool

    @property
    def used(self) -> Mask:
        return self.coefficients > 0


def totals(ages: AgeGroups) -> list[Quantity]:
    """Over all the ages, and from age 20 on if that leaves out some groups and keeps several."""
    widths = ages.widths.astype(float)
    found = [Quantity("", widths, True)]
    if ADULT_AGE in ages.edges[1:-2]:
        adult = np.array(ages.edges[:-1]) >= ADULT_AGE
        found.append(Quantity(f"{ADULT_AGE}-{ages.edges[-1] - 1}", widths * adult, True))
    return found


def quantities(ages: AgeGroups) -> list[Quantity]:
    rates = [Quantity(term, unit, False) for term, unit in zip(ages.labels, np.eye(len(ages)), strict=True)]
    return rates + totals(ages)
