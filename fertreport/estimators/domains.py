"""The groups of one `by` column as domains of the design, all served by one pass over the women."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector, entry_rows, renumber
from fertreport.estimators.design import ClusterTotals, Design
from fertreport.estimators.intervals import Support, degrees_of_freedom
from fertreport.estimators.ratios import Ratios, estimate_ratios


@dataclass(frozen=True, eq=False)
class Domains:
    """`codes` is each woman's group. `factor` is her all-women factor, which is 1 in most surveys.

    A cell is the women of one group in one cluster.
    """

    design: Design
    codes: Integers
    count: int
    factor: Vector

    @cached_property
    def _cells(self) -> tuple[Integers, Integers, Integers]:
        """Each cell's group and cluster, and each record's cell."""
        clusters = len(self.design.stratum)
        keys, cell = renumber(self.codes.astype(np.int64) * clusters + self.design.cluster)
        return keys // clusters, keys % clusters, cell

    @property
    def cell_group(self) -> Integers:
        return self._cells[0]

    @property
    def cell_cluster(self) -> Integers:
        return self._cells[1]

    @property
    def record_cell(self) -> Integers:
        return self._cells[2]

    @cached_property
    def _cells_by_group(self) -> list[slice]:
        bounds = np.searchsorted(self.cell_group, np.arange(self.count + 1))
        return [slice(*each) for each in pairwise(bounds)]

    @cached_property
    def _group_adder(self) -> sparse.csr_array:
        return self._cell_adder(self.cell_group, self.count)

    @cached_property
    def _blocks(self) -> tuple[Integers, Integers, Integers, sparse.csr_array]:
        """Of the blocks (one group in one stratum): their groups and strata, each cell's, and an adder."""
        strata = len(self.design.stratum_sizes)
        keys, block = renumber(self.cell_group * strata + self.design.stratum[self.cell_cluster])
        return keys // strata, keys % strata, block, self._cell_adder(block, len(keys))

    def _cell_adder(self, codes: Integers, count: int) -> sparse.csr_array:
        entries = self.design.copies[self.cell_cluster], (codes, np.arange(len(codes)))
        return sparse.csr_array(entries, shape=(count, len(codes)))

    def variance(self, scores: Matrix) -> Matrix:
        """The design's variance (groups × variables) of cell scores that total zero in each group."""
        design, (group, stratum, block, adder) = self.design, self._blocks
        sizes, sums = design.stratum_sizes[stratum, None], adder @ scores
        means, outside = sums / sizes, sizes - adder.sum(axis=1)[:, None]
        squares = design.stratum_factors[stratum, None] * (
            adder @ (scores - means[block]) ** 2 + outside * means**2
        )
        lonely = np.isin(stratum, design.lonely)[:, None]
        return sum_rows(np.where(lonely, sums**2, squares), group, self.count)

    def supports(self, cell_bases: Matrix) -> list[list[Support]]:
        """For each group and each denominator (cells × variables), what its ratio's error rests on."""
        group, *_, adder = self._blocks
        in_blocks = adder @ (cell_bases > 0)
        clusters, strata = sum_rows(in_blocks, group, self.count), sum_rows(in_blocks > 0, group, self.count)
        freedom = degrees_of_freedom(
            clusters, strata, self.by_group(cell_bases), self.by_group(cell_bases**2)
        )
        return [list(map(Support, *each)) for each in zip(freedom.tolist(), clusters.tolist(), strict=True)]

    def cell_totals(self, values: sparse.csr_array) -> Matrix:
        """Weighted totals (cells × variables)."""
        return _add_up(values, self._cells[2], len(self.cell_group), self.design.weight)

    def by_group(self, cell_values: Matrix | Mask) -> Matrix:
        return self._group_adder @ cell_values

    def weighted(self, values: sparse.csr_array) -> Matrix:
        """Weighted totals (groups × variables)."""
        return _add_up(values, self.codes, self.count, self.design.weight)

    def unweighted(self, values: sparse.csr_array) -> Matrix:
        """Plain sums (groups × variables) of counts or of twelfths, which are made exact."""
        return np.round(12 * _add_up(values, self.codes, self.count)) / 12

    def frequencies(self, woman: Integers, category: Integers, categories: int, weight: Vector) -> Matrix:
        """The weight of some records (groups × categories)."""
        cells = self.codes[woman].astype(np.int64) * categories + category
        return (
            np.bincount(cells, weight, self.count * categories).astype(float).reshape(self.count, categories)
        )

    def of_records(self, woman: Integers, category: Integers | None = None, categories: int = 1) -> "Domains":
        """The same groups over other records, such as births, each group split into `categories`."""
        design = replace(self.design, weight=self.design.weight[woman], cluster=self.design.cluster[woman])
        codes = self.codes[woman] if category is None else self.codes[woman] * categories + category
        return Domains(design, codes, self.count * categories, np.ones(len(woman)))

    def of_women(self, woman: Integers) -> "Domains":
        return replace(self.of_records(woman), factor=self.factor[woman])

    @cached_property
    def sizes(self) -> Integers:
        """The records in each group."""
        return np.bincount(self.codes, minlength=self.count)

    @cached_property
    def weighted_sizes(self) -> Vector:
        return np.bincount(self.codes, self.design.weight, self.count).astype(float)

    def without_factors(self) -> "Domains":
        """For what concerns only the women interviewed."""
        return self if (self.factor == 1).all() else replace(self, factor=np.ones(len(self.codes)))

    def for_all_women(self, values: sparse.csr_array) -> sparse.csr_array:
        return values if (self.factor == 1).all() else sparse.diags_array(self.factor) @ values

    def ratios(self, top: sparse.csr_array, bottom: sparse.csr_array) -> list[Ratios]:
        """Each group's ratios of the columns of `top` to those of `bottom` (women × ratios)."""
        totals, columns = (
            np.hstack([self.cell_totals(top), self.cell_totals(bottom)]),
            np.arange(top.shape[1]),
        )
        return [
            estimate_ratios(
                ClusterTotals(self.design, self.cell_cluster[rows], totals[rows]),
                columns,
                columns + len(columns),
            )
            for rows in self._cells_by_group
        ]


def _add_up(values: sparse.csr_array, codes: Integers, count: int, weight: Vector | None = None) -> Matrix:
    """The sum of the rows that hold each code, in one pass over the values."""
    values, columns = values.tocsr(), values.shape[1]
    rows = entry_rows(values)
    entries = values.data if weight is None else values.data * weight[rows]
    places = codes[rows].astype(np.int64) * columns + values.indices
    return np.bincount(places, entries, count * columns).astype(float, copy=False).reshape(count, columns)


def sum_rows(values: Matrix, codes: Integers, count: int) -> Matrix:
    """The sum of the rows that hold each code."""
    return np.column_stack([np.bincount(codes, column, count) for column in values.T]).astype(float)


def standard_errors(ratios: Ratios) -> Vector:
    return np.where(ratios.measurable, np.sqrt(np.diag(ratios.mse)), np.nan)
