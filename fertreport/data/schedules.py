"""Period fertility rates by age and birth order, for one population or several."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fertreport.data.dataset import Dataset
from fertreport.data.reading import Reading
from fertreport.estimators.arrays import Integers, Matrix, divide
from fertreport.estimators.exposure import AgeGroups

# The year of a table that names none.
NO_YEAR = 0


@dataclass(frozen=True, eq=False)
class Schedule:
    """One population in one year. `rates` (orders × ages) are per woman, and `exposure` has their shape.

    If `open_ended`, the last row holds its order and all higher ones.
    `age_shift` turns its ages into completed ones: it is −0.5 for the age reached during the year.
    """

    ages: AgeGroups
    rates: Matrix
    open_ended: bool
    exposure: Matrix | None = None
    age_shift: float = 0.0

    @property
    def closed_orders(self) -> int:
        return len(self.rates) - self.open_ended

    @property
    def orders(self) -> list[str]:
        closed = [str(order + 1) for order in range(self.closed_orders)]
        return closed + [f"{len(self.rates)}+"] * self.open_ended


@dataclass(frozen=True, eq=False, kw_only=True)
class Schedules(Dataset):
    """`population` and `year` have one entry for each row of the file, and are the keys of `schedules`."""

    population: Integers
    year: Integers
    schedules: Mapping[tuple[int, int], Schedule]
    reading: Reading | None = None


def can_pool(parts: Sequence[Schedule]) -> bool:
    """Rates of several populations combine only through their exposures, and only cell by cell."""
    first = parts[0]
    return len(parts) == 1 or all(
        part.exposure is not None
        and (part.ages, part.orders, part.age_shift) == (first.ages, first.orders, first.age_shift)
        for part in parts
    )


def pool(parts: Sequence[Schedule]) -> Schedule:
    """All the births over all the exposure."""
    if len(parts) == 1:
        return parts[0]
    exposure = np.array([part.exposure for part in parts])
    births = (np.array([part.rates for part in parts]) * exposure).sum(0)
    return replace(parts[0], rates=divide(births, exposure.sum(0), 0), exposure=exposure.sum(0))
