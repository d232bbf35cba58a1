"""A table of women and last year's births by age."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fertreport.data.dataset import Dataset
from fertreport.data.domain import Domain
from fertreport.data.reading import Reading
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.estimators.design import Design
from fertreport.estimators.exposure import AgeGroups


@dataclass(frozen=True, eq=False)
class Units:
    """A table's women in sets of identical ones, which are the records and the clusters of its design.

    `record` is each unit's row of the table, and `age` the first of that row's age group.
    `mother` and `female` have an entry for each birth that one woman of a unit had.
    """

    record: Integers
    age: Integers
    copies: Vector
    mother: Integers
    female: Mask

    @property
    def gave_birth(self) -> Mask:
        return np.bincount(self.mother, minlength=len(self.record)) > 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Counts(Dataset):
    """One entry for each row. `age` indexes `ages`, and `stratum` indexes `population` and `outside`.

    A table that gives no population is one stratum whose population is infinite.
    `outside` counts the sampled women whom a condition leaves out. They stay in the design.
    `weight` is that of each of a row's women, as in a census sample. Only a row of one woman may hold twins.
    """

    ages: AgeGroups
    age: Integers
    women: Vector
    births: Vector
    daughters: Vector | None
    stratum: Integers
    population: Vector
    outside: Vector | None = None
    weight: Vector | None = None
    reading: Reading | None = None

    @property
    def is_weighted(self) -> bool:
        return self.weight is not None or bool(np.isfinite(self.population).any())

    def within(self, domain: Domain) -> Self:
        left = np.delete(np.arange(len(self.women)), domain.rows)
        outside = np.bincount(self.stratum[left], self.women[left], len(self.population)).astype(float)
        if self.outside is not None:
            outside += self.outside
        # The strata's arrays have no entry for each row, so they are kept out of the cut.
        rows = domain.cut(replace(self, population=self.women, outside=None))
        return replace(replace(self, **rows), population=self.population, outside=outside)

    @cached_property
    def units(self) -> Units:
        """Each row's women with no birth, with a son, and with a daughter; then the mothers of twins."""
        daughters = np.zeros(len(self.women)) if self.daughters is None else self.daughters
        usual, twins = np.flatnonzero(self.births <= self.women), np.flatnonzero(self.births > self.women)
        kinds = (self.women - self.births, self.births - daughters, daughters)
        record = np.concatenate([usual, usual, usual, twins])
        copies = np.concatenate([*(kind[usual] for kind in kinds), np.ones(len(twins))])
        sons = np.append(np.repeat([0, 1, 0], len(usual)), (self.births - daughters)[twins]).astype(int)
        girls = np.append(np.repeat([0, 0, 1], len(usual)), daughters[twins]).astype(int)
        unit = np.arange(len(record))
        mother = np.append(np.repeat(unit, sons), np.repeat(unit, girls))
        age = np.array(self.ages.edges)[self.age[record]]
        return Units(record, age, copies, mother, np.arange(len(mother)) >= sons.sum())

    @cached_property
    def design(self) -> Design:
        """The women outside the domain are one more cluster in each stratum, which holds no record."""
        record, stratum, copies = self.units.record, self.stratum[self.units.record], self.units.copies
        if self.outside is not None:
            stratum = np.append(stratum, np.arange(len(self.outside)))
            copies = np.append(copies, self.outside)
        cluster = np.arange(len(record))
        if self.weight is not None:
            return Design(self.weight[record], cluster, stratum, copies)
        whole = Design.without_replacement(stratum, self.population, copies)
        return replace(whole, weight=whole.weight[cluster], cluster=cluster)
