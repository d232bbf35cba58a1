"""Ratios and their standard errors for all the groups of a grouping at once, from cell totals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fertreport.estimators.arrays import Mask, Matrix, Vector, divide, entry_rows, sparse_column
from fertreport.estimators.domains import Domains
from fertreport.estimators.intervals import Support
from fertreport.estimators.ratios import design_effect


@dataclass(frozen=True, eq=False)
class DomainRatios:
    """`value` is groups × ratios, and NaN where there is no denominator. The others are cells × ratios.

    `scores` linearise each ratio. `measurable` (groups × ratios) is false unless two clusters hold it.
    """

    domains: Domains
    value: Matrix
    scores: Matrix
    cell_bases: Matrix
    measurable: Mask

    @classmethod
    def of(cls, domains: Domains, top: sparse.csr_array, bottom: sparse.csr_array) -> "DomainRatios":
        """From each record's values (records × ratios). One column of `bottom` may serve all of `top`."""
        return cls.of_cells(domains, domains.cell_totals(top), domains.cell_totals(bottom))

    @classmethod
    def of_cells(cls, domains: Domains, top: Matrix, bottom: Matrix) -> "DomainRatios":
        bottom, group = np.broadcast_to(bottom, top.shape), domains.cell_group
        base = domains.by_group(bottom)
        value = divide(domains.by_group(top), base)
        scores = (top - np.nan_to_num(value)[group] * bottom) * divide(1, base, 0)[group]
        return cls(domains, value, scores, bottom, domains.by_group(bottom > 0) > 1)

    @cached_property
    def base(self) -> Matrix:
        """The weighted denominators."""
        return self.domains.by_group(self.cell_bases)

    @cached_property
    def se(self) -> Matrix:
        return np.where(self.measurable, np.sqrt(self.domains.variance(self.scores)), np.nan)

    @cached_property
    def supports(self) -> list[list[Support]]:
        return self.domains.supports(self.cell_bases)

    def summed(self, coefficients: Vector | Matrix) -> "DomainRatios":
        """The one sum c′i, with the same coefficients for all groups or a row of them for each.

        A ratio with no denominator adds nothing.
        """
        weights, group = np.broadcast_to(coefficients, self.value.shape), self.domains.cell_group
        used = (weights != 0) & ~np.isnan(self.value)
        value = np.where(used.any(axis=1), np.nansum(weights * self.value, axis=1), np.nan)
        scores = (self.scores * weights[group]).sum(axis=1, keepdims=True)
        bases = (self.cell_bases * used[group]).sum(axis=1, keepdims=True)
        measurable = (used & self.measurable).any(axis=1, keepdims=True)
        return DomainRatios(self.domains, value[:, None], scores, bases, measurable)

    def design_effects(
        self, top: sparse.csr_array, bottom: sparse.csr_array, *, of_all: bool = False
    ) -> Matrix:
        """DEFT, against a simple sample of the records in each denominator, or `of_all` the group's."""
        return self._against_simple(self._record_scores(top, bottom), None if of_all else bottom > 0)

    def design_effect_of_sum(
        self, top: sparse.csr_array, bottom: sparse.csr_array, coefficients: Vector
    ) -> Vector:
        scores = sparse_column(self._record_scores(top, bottom) @ coefficients)
        return self.summed(coefficients)._against_simple(scores, None)[:, 0]

    def _record_scores(self, top: sparse.csr_array, bottom: sparse.csr_array) -> sparse.csr_array:
        codes = self.domains.codes

        def scaled(values: sparse.csr_array, by_group: Matrix) -> sparse.csr_array:
            found = values.tocsr().astype(float)
            found.data *= by_group[codes[entry_rows(found)], found.indices]
            return found

        return scaled(top - scaled(bottom, np.nan_to_num(self.value)), divide(1, self.base, 0))

    def _against_simple(self, scores: sparse.csr_array, among: sparse.csr_array | None) -> Matrix:
        domains = self.domains
        if among is None:
            mean_weight = divide(domains.weighted_sizes, domains.sizes - 1)[:, None]
        else:
            mean_weight = divide(domains.weighted(among), domains.unweighted(among) - 1)
        return design_effect(self.value, self.se**2, mean_weight * domains.weighted(scores.power(2)))
