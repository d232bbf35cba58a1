"""Fertility rates by age and birth order, before any curve is fitted to them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fertreport.estimators.arrays import Matrix, Vector, divide
from fertreport.estimators.exposure import AgeGroups


@dataclass(frozen=True, eq=False)
class AgeCells:
    """Where each rate stands on the age axis: the middle and the width of its age group."""

    x: Vector
    width: Vector

    @classmethod
    def of(cls, ages: AgeGroups, offset: float = 0.5) -> "AgeCells":
        """A single year of age stands at age + `offset`."""
        return cls(np.array(ages.edges[:-1]) + (ages.widths - 1) / 2 + offset, ages.widths.astype(float))

    @cached_property
    def grouped(self) -> bool:
        return bool((self.width > 1).any())

    @cached_property
    def edges(self) -> Vector:
        return np.append(self.x - self.width / 2, self.x[-1] + self.width[-1] / 2)


@dataclass(frozen=True, eq=False)
class Observed:
    """One order's rates as a distribution of age.

    Moments put each age group's births at its middle. The density and quantiles spread them evenly over it.
    """

    cells: AgeCells
    rates: Vector

    @cached_property
    def total(self) -> float:
        return float(self.rates @ self.cells.width)

    @cached_property
    def shares(self) -> Vector:
        return divide(self.rates * self.cells.width, self.total)

    @cached_property
    def mean(self) -> float:
        return float(self.shares @ self.cells.x)

    @cached_property
    def variance(self) -> float:
        return float(self.shares @ (self.cells.x - self.mean) ** 2)

    def density(self, x: ArrayLike) -> Vector:
        heights = np.concatenate([[0], self.shares / self.cells.width, [0]])
        return heights[np.searchsorted(self.cells.edges, np.asarray(x), side="right")]

    def cdf(self, x: ArrayLike) -> Vector:
        return np.interp(np.asarray(x, float), self.cells.edges, np.append(0, np.cumsum(self.shares)))

    def quantile(self, p: ArrayLike) -> Vector:
        cell, part = self._locate(np.asarray(p, float))
        return self.cells.edges[cell] + part * self.cells.width[cell]

    def gradient(self, probabilities: Vector) -> Matrix:
        """Derivatives in the rates of the total, the mean, the variance and then each quantile."""
        x, width = self.cells.x, self.cells.width
        cell, part = self._locate(probabilities)
        below = np.clip((cell + part)[:, None] - np.arange(len(x)), 0, 1)
        quantiles = (probabilities[:, None] - below) * divide(width[cell], self.shares[cell])[:, None]
        influence = np.vstack([x - self.mean, (x - self.mean) ** 2 - self.variance, quantiles])
        return np.vstack([width, divide(influence * width, self.total)])

    def _locate(self, p: Vector) -> tuple[np.ndarray, Vector]:
        """The first age group by whose end the share p is reached, and how far into it that happens."""
        reached = np.cumsum(self.shares)
        # Without the allowance, rounding would decide on which side of an empty age an exact half falls.
        cell = np.minimum(np.searchsorted(reached, np.maximum(p - 1e-12, 1e-300)), len(reached) - 1)
        return cell, 1 - divide(reached[cell] - p, self.shares[cell])


def tempo_factors(mean_before: Vector, mean_after: Vector) -> tuple[Vector, Vector]:
    """Each order's yearly rise r in the mean age, and the factor 1/(1 − r) on its rates.

    Bongaarts and Feeney, "On the quantum and tempo of fertility". The factor is NaN where r is 1 or more.
    """
    shift = (mean_after - mean_before) / 2
    return shift, divide(1, np.maximum(1 - shift, 0))
