"""The sample design, and the covariance of weighted totals under it.

Women are summed into cluster totals once for each grouping. All later work is on those totals, so its
cost does not grow with the number of women.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector, divide, renumber, split_rows
from fertreport.estimators.intervals import Support, degrees_of_freedom


@dataclass(frozen=True, eq=False)
class Design:
    """Weights, clusters and strata, declared once. A group is a domain of it.

    `weight` and `cluster` have one entry for each record; `stratum` and `copies`, one for each cluster.
    `copies` is how many identical clusters one stands for: 1 in a survey, a count in a table.
    `population` has one entry for each stratum, and marks a sample of women drawn without replacement.
    """

    weight: Vector
    cluster: Integers
    stratum: Integers
    copies: Vector
    population: Vector | None = None

    @classmethod
    def clustered(
        cls, weight: Vector, stratum: Integers | None = None, cluster: Integers | None = None
    ) -> "Design":
        """From each woman's weight and codes. Cluster codes may repeat across strata."""
        women = len(weight)
        strata = np.zeros(women, int) if stratum is None else np.unique(stratum, return_inverse=True)[1]
        within = np.arange(women) if cluster is None else np.unique(cluster, return_inverse=True)[1]
        pairs, clusters = np.unique(strata * women + within, return_inverse=True)
        return cls(weight, clusters, pairs // women, np.ones(len(pairs)))

    @classmethod
    def without_replacement(cls, stratum: Integers, population: Vector, copies: Vector) -> "Design":
        """Bhattacharyya's design: a simple sample in each stratum, whose population may be infinite."""
        sampled = np.bincount(stratum, copies, len(population))
        weight = np.where(np.isfinite(population), divide(population, sampled, 0), 1)
        return cls(weight[stratum], np.arange(len(stratum)), stratum, copies, population)

    @cached_property
    def stratum_sizes(self) -> Vector:
        """Sampled clusters in each stratum."""
        return np.bincount(self.stratum, self.copies).astype(float)

    @cached_property
    def lonely(self) -> Integers:
        """Strata with one cluster, which are centred on the mean of all clusters."""
        return np.flatnonzero((self.stratum_sizes == 1) & (self.population is None))

    @cached_property
    def stratum_factors(self) -> Vector:
        """What multiplies each stratum's sum of squares: n/(n−1), or the paper's (F−f)/(F−1)."""
        sampled = self.stratum_sizes
        if self.population is None:
            return divide(sampled, sampled - 1, 0)
        return 1 - divide(sampled - 1, self.population - 1, 1)

    def totals(
        self, values: Matrix | sparse.csr_array, codes: Integers | None = None, count: int = 1
    ) -> list["ClusterTotals"]:
        """Weighted cluster totals of `values` (records × variables) for each of `count` groups."""
        clusters = len(self.stratum)
        keys = self.cluster if codes is None else codes.astype(np.int64) * clusters + self.cluster
        cells, cell = renumber(keys)
        adder = sparse.csr_array((self.weight, (cell, np.arange(len(cell)))), shape=(len(cells), len(cell)))
        sums = adder @ values
        sums = sums.toarray() if sparse.issparse(sums) else sums
        return [
            ClusterTotals(self, cells[rows] % clusters, sums[rows])
            for rows in split_rows(cells // clusters, count)
        ]

    def totals_of(self, rows: Integers, values: Matrix) -> "ClusterTotals":
        """Weighted cluster totals of one domain, from the values of its own `rows` alone."""
        clusters, position = np.unique(self.cluster[rows], return_inverse=True)
        sums = np.zeros((len(clusters), values.shape[1]))
        np.add.at(sums, position, values * self.weight[rows, None])
        return ClusterTotals(self, clusters, sums)

    def supports(self, clusters: Integers, bases: Matrix) -> list[Support]:
        """For each column of a denominator's totals in these `clusters`, what its ratio's error rests on."""
        copies, stratum = self.copies[clusters], self.stratum[clusters]
        held = (bases > 0) & (copies > 0)[:, None]
        counts = copies @ held
        strata = [np.count_nonzero(np.bincount(stratum[column])) for column in held.T]
        freedom = degrees_of_freedom(counts, np.array(strata), copies @ bases, copies @ bases**2)
        return list(map(Support, freedom.tolist(), counts.tolist()))


@dataclass(frozen=True, eq=False)
class ClusterTotals:
    """One domain's totals (clusters × variables). The design's other clusters count as zeros."""

    design: Design
    clusters: Integers
    values: Matrix

    @cached_property
    def copies(self) -> Vector:
        return self.design.copies[self.clusters]

    @cached_property
    def total(self) -> Vector:
        return self.copies @ self.values

    def support(self, columns: Integers | Mask) -> Support:
        """That of a ratio, or a sum of ratios, whose denominators are these variables."""
        return self.design.supports(self.clusters, self.values[:, columns].sum(axis=1, keepdims=True))[0]

    def combine(self, coefficients: Matrix) -> "ClusterTotals":
        """The totals of linear combinations of the variables, one for each column of `coefficients`."""
        return ClusterTotals(self.design, self.clusters, self.values @ coefficients)

    @cached_property
    def covariance(self) -> Matrix:
        """Σ_h factor_h · Σ_j (t_hj − mean_h)(t_hj − mean_h)′."""
        design = self.design
        strata, position = np.unique(design.stratum[self.clusters], return_inverse=True)
        sizes, factors = design.stratum_sizes[strata], design.stratum_factors[strata]
        sums = np.zeros((len(strata), self.values.shape[1]))
        np.add.at(sums, position, self.values * self.copies[:, None])
        means = sums / sizes[:, None]
        outside = sizes - np.bincount(position, self.copies, len(strata))
        grand_mean = self.total / design.stratum_sizes.sum()
        lonely = np.isin(strata, design.lonely)
        return (
            _squares(self.values - means[position], factors[position] * self.copies)
            + _squares(means, factors * outside)
            + _squares(sums - grand_mean, lonely.astype(float))
            + (len(design.lonely) - lonely.sum()) * np.outer(grand_mean, grand_mean)
        )


def _squares(rows: Matrix, weights: Vector) -> Matrix:
    return (rows * weights[:, None]).T @ rows
