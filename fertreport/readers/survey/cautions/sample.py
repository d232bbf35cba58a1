"""One survey's women and births, as the screens see them."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import log

import numpy as np

from fertreport.estimators.arrays import Integers, Mask, Vector

# Chance gives such a deviance less than once in a million, which leaves room for clustering.
BEYOND_CHANCE = 25
FEWEST_IN_CLUSTER = 6


@dataclass(frozen=True, eq=False)
class Sample:
    """Births are sorted by mother and date. `factor` is the all-women factor, and 1 where none is needed.

    `stated` is the number of children that the file says each woman has had, and NaN where it does not say.
    `chosen` marks the women who meet the condition `where`.
    `latest_first` is true where the columns of births run from the latest back, as in DHS files.
    """

    interview: Integers
    born: Integers
    weight: Vector
    cluster: Integers
    factor: Vector
    marriage: Vector
    ever_married: Mask
    stated: Vector
    chosen: Mask
    mother: Integers
    date: Integers
    latest_first: bool = False

    def __len__(self) -> int:
        return len(self.born)

    def keep(self, women: Mask) -> "Sample":
        if women.all():
            return self
        births = women[self.mother]
        own = (
            "interview",
            "born",
            "weight",
            "cluster",
            "factor",
            "marriage",
            "ever_married",
            "stated",
            "chosen",
        )
        return replace(
            self,
            mother=(np.cumsum(women) - 1)[self.mother[births]],
            date=self.date[births],
            **{name: getattr(self, name)[women] for name in own},
        )

    @cached_property
    def months_old(self) -> Integers:
        return self.interview - self.born

    @cached_property
    def age(self) -> Integers:
        return self.months_old // 12

    @cached_property
    def parity(self) -> Integers:
        return np.bincount(self.mother, minlength=len(self))

    @cached_property
    def ago(self) -> Integers:
        """Months from each birth to the interview."""
        return np.repeat(self.interview, self.parity) - self.date

    @cached_property
    def intervals(self) -> Integers:
        """Months since the mother's previous birth: 0 for a second twin, and −1 for her first."""
        months = np.diff(self.date, prepend=self.date[:1])
        months[self.first_row[self.parity > 0]] = -1
        return months

    @cached_property
    def first_row(self) -> Integers:
        """Where each woman's births start."""
        return np.cumsum(self.parity) - self.parity

    @property
    def has_factors(self) -> bool:
        return bool(self.factor.max() > 1)


def barren_clusters(sample: Sample, judged: Mask, mothers: Mask) -> Mask | None:
    """The clusters in which none of the women `judged` is among the `mothers`, if chance cannot explain them.

    None too if the condition `where` leaves them out.
    """
    women = np.bincount(sample.cluster[judged], minlength=sample.cluster.max() + 1)
    found = np.bincount(sample.cluster[judged & mothers], minlength=len(women))
    if not found.any():
        return None
    large = women >= FEWEST_IN_CLUSTER
    others = max(1 - found.sum() / women[found > 0].sum(), 0.2)
    empty = large & (found == 0)
    if women[empty].sum() < 0.02 * women.sum() or not clearly_above(
        empty.sum(), 5 * (others ** women[large]).sum()
    ):
        return None
    # A few clusters elsewhere may be empty by chance.
    return empty if empty[sample.cluster[sample.chosen]].mean() > 0.01 else None


def deviance(observed: float, expected: float) -> float:
    """How far a Poisson count lies from its mean."""
    expected = max(expected, 1e-9)
    return 2 * ((observed * log(observed / expected) if observed else 0) - observed + expected)


def clearly_below(observed: float, bound: float) -> bool:
    return observed < bound and deviance(observed, bound) > BEYOND_CHANCE


def clearly_above(observed: float, bound: float) -> bool:
    return observed > bound and deviance(observed, bound) > BEYOND_CHANCE
