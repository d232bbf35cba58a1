"""Rates by age and birth order over the whole lives of a cohort of women, and their sampling errors."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
from scipy import sparse

from fertreport.estimators.arrays import Integers, Matrix, Vector, divide
from fertreport.estimators.birth_order.orders import OrderFits, Quantity, choice_variance, gap_gradients
from fertreport.estimators.design import Design
from fertreport.estimators.exposure import AgeGroups, Window, tally, woman_years
from fertreport.estimators.intervals import Support

COHORT_AGES = AgeGroups.regular(12, 49, 1)
# Values of women × quantities held at once, which keeps a national cohort within about 100 MB.
MOST_INFLUENCES = 4_000_000


@dataclass(frozen=True, eq=False)
class Lives:
    """One row for each woman: her `births` by order and then age, and her `years` lived at each age."""

    births: sparse.csr_array
    years: sparse.csr_array

    @classmethod
    def of(
        cls, born: Integers, interview: Integers, mother: Integers, date: Integers, order: Integers, k: int
    ) -> "Lives":
        """Counts up to the month before the interview. Orders above k are counted together.

        A birth before the first age counts at that age, since dropping it would make its mother childless.
        """
        window, width = Window(born, interview), len(COHORT_AGES)
        age = COHORT_AGES.index(np.maximum((date - born[mother]) // 12, COHORT_AGES.edges[0]))
        cell = np.where(window.holds(mother, date) & (age >= 0), np.minimum(order - 1, k) * width + age, -1)
        return cls(tally(mother, cell, len(born), (k + 1) * width), woman_years(born, window, COHORT_AGES))


@dataclass(frozen=True, eq=False)
class Cohort:
    """The women `members` of `lives`, who are the records `rows` of the design.

    `factor` is each one's all-women factor: it adds the years lived by the never married, who had no births.
    """

    lives: Lives
    members: Integers
    design: Design
    rows: Integers
    factor: Vector

    @property
    def weight(self) -> Vector:
        return self.design.weight[self.rows]

    @cached_property
    def exposure(self) -> Vector:
        """Weighted years at each age that anyone has lived. Those who lived one lived all before it."""
        exposure = (self.weight * self.factor) @ self.lives.years[self.members]
        return exposure[exposure > 0]

    @property
    def ages(self) -> AgeGroups:
        return AgeGroups(COHORT_AGES.edges[: len(self.exposure) + 1])

    @cached_property
    def rates(self) -> Matrix:
        """Orders × ages."""
        return self._by_order(self.weight)[:, : len(self.exposure)] / self.exposure

    @cached_property
    def births(self) -> Vector:
        """Unweighted, by order."""
        return self._by_order(np.ones(len(self.rows))).sum(1)

    @cached_property
    def weighted_births(self) -> Vector:
        return self._by_order(self.weight).sum(1)

    @cached_property
    def supports(self) -> list[Support]:
        """What errors rest on: that of all the years lived, and then that of each order's mothers."""
        years = self.lives.years[self.members].sum(1) * self.factor
        of_order = np.repeat(np.eye(len(self.rates)), len(COHORT_AGES), axis=0)
        totals = self.design.totals_of(
            self.rows, np.column_stack([years, self.lives.births[self.members] @ of_order])
        )
        return self.design.supports(totals.clusters, totals.values)

    @cached_property
    def never_married(self) -> float:
        """The share of the cohort that the all-women factors add."""
        return float(1 - self.weight.sum() / (self.weight @ self.factor))

    def errors(self, orders: Sequence[OrderFits], quantities: Sequence[Quantity]) -> tuple[Vector, Vector]:
        """Standard errors, with the choice among fits allowed for, and the linear part's design effects."""
        gradients, jumps = np.hsplit(np.array([each.gradient for each in quantities]), [self.rates.size])
        gradients = np.vstack([gradients, gap_gradients(orders)])
        blocks = np.array_split(gradients, ceil(len(gradients) * len(self.rows) / MOST_INFLUENCES))
        se, effect = np.hstack([self._linearised(block) for block in blocks if len(block)])
        own = len(quantities)
        return np.sqrt(se[:own] ** 2 + choice_variance(orders, jumps, se[own:])), effect[:own]

    def _linearised(self, gradients: Matrix) -> tuple[Vector, Vector]:
        """SEs and design effects of functions of the rates, given as rows of derivatives.

        There are none within one cluster, where residuals sum to zero and would pass for perfect precision.
        """
        weight, count, seen = self.weight, len(gradients), len(self.exposure)
        if len(np.unique(self.design.cluster[self.rows[weight > 0]])) < 2:
            return np.full(count, np.nan), np.full(count, np.nan)
        per_birth = np.zeros((len(self.rates), len(COHORT_AGES), count))
        per_birth[:, :seen] = np.nan_to_num(gradients).T.reshape(-1, seen, count) / self.exposure[:, None]
        per_year = np.einsum("oa,oaq->aq", self.rates, per_birth[:, :seen])
        influence = self.lives.births[self.members] @ per_birth.reshape(-1, count)
        influence -= (self.lives.years[self.members].toarray()[:, :seen] * self.factor[:, None]) @ per_year
        variance = np.diag(self.design.totals_of(self.rows, influence).covariance)
        simple = weight.sum() * (weight @ influence**2) / (len(weight) - 1)
        # A constant, such as c_1 = 1 where all are mothers, has only rounding noise for a variance.
        variance, simple = (np.where(each > 1e-20, each, 0) for each in (variance, simple))
        variance[np.isnan(gradients).any(1)] = np.nan
        return np.sqrt(variance), np.sqrt(divide(variance, simple))

    def _by_order(self, weight: Vector) -> Matrix:
        return (weight @ self.lives.births[self.members]).reshape(-1, len(COHORT_AGES))
