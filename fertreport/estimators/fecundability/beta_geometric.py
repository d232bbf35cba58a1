"""The beta-geometric distribution of months without conception."""

from dataclasses import dataclass
from math import inf, isfinite

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaln, xlog1py, xlogy

from fertreport.estimators.arrays import Integers, Vector

# Up to this month survival is a product of hazards, which stays exact as the shape goes to zero.
LONGEST_PRODUCT = 100_000


@dataclass(frozen=True)
class BetaGeometric:
    """X = 0, 1, 2, … months without conception, when couples' monthly chances are Beta(α, β).

    `theta` is the mean chance α/(α+β), and `shape` is 1/(α+β). A shape of 0 is the geometric distribution.
    Maheshwari, Singh and Pudir, "Analysis of Retrospective Time to First Pregnancy Data", eq. 2.

    >>> waits = BetaGeometric.from_alpha_beta(3, 9)
    >>> float(waits.probability(0)), round(waits.mean, 2)
    (0.25, 4.5)
    """

    theta: float
    shape: float = 0.0

    def __post_init__(self) -> None:
        if not 0 < self.theta <= 1:
            raise ValueError(f"theta must be above 0 and at most 1, not {self.theta}")
        if not 0 <= self.shape < inf:
            raise ValueError(f"shape must be a finite number from 0 up, not {self.shape}")

    @classmethod
    def from_alpha_beta(cls, alpha: float, beta: float) -> "BetaGeometric":
        if not (alpha > 0 and beta > 0 and isfinite(alpha + beta)):
            raise ValueError(f"alpha and beta must be finite and above 0, not {alpha} and {beta}")
        return cls(alpha / (alpha + beta), 1 / (alpha + beta))

    @property
    def alpha(self) -> float:
        return self.theta / self.shape if self._varies else inf

    @property
    def beta(self) -> float:
        return (1 - self.theta) / self.shape if self._varies else inf

    @property
    def mean(self) -> float:
        """β/(α−1), which is infinite unless α > 1."""
        if self.theta == 1:
            return 0.0
        return (1 - self.theta) / (self.theta - self.shape) if self.theta > self.shape else inf

    @property
    def variance(self) -> float:
        """Infinite unless α > 2."""
        if self.theta == 1:
            return 0.0
        room = self.theta - 2 * self.shape
        return self.mean * (1 + self.mean) * self.theta / room if room > 0 else inf

    def hazard(self, month: ArrayLike) -> Vector:
        """P(X = month | X ≥ month)."""
        month = np.asarray(month, float)
        possible = (month >= 0) & (month == np.floor(month)) & np.isfinite(month)
        hazard = self.theta / (1 + self.shape * np.where(possible, month, 0))
        return np.where(np.isnan(month), np.nan, hazard * possible)

    def survival(self, month: ArrayLike) -> Vector:
        """P(X ≥ month): the share still waiting after that many months."""
        month = np.maximum(np.ceil(np.asarray(month, float)), 0)
        finite = np.where(np.isfinite(month), month, 0)
        if not self._varies:
            log_survival = xlog1py(finite, -self.theta)
        elif (last := int(finite.max(initial=0))) <= LONGEST_PRODUCT:
            steps = np.log1p(-self.hazard(np.arange(last)))
            log_survival = np.concatenate([[0], np.cumsum(steps)])[finite.astype(int)]
        else:
            log_survival = betaln(self.alpha, self.beta + finite) - betaln(self.alpha, self.beta)
        return np.where(np.isnan(month), np.nan, np.exp(log_survival) * np.isfinite(month))

    def probability(self, month: ArrayLike) -> Vector:
        """P(X = month)."""
        return self.survival(month) * self.hazard(month)

    def fecundability_density(self, chance: ArrayLike) -> Vector:
        """The Beta(α, β) density of couples' monthly chances, for chances from 0 to 1."""
        if not self._varies:
            raise ValueError("every couple has the same chance, so there is no density")
        chance = np.asarray(chance, float)
        kernel = xlogy(self.alpha - 1, chance) + xlog1py(self.beta - 1, -chance)
        return np.exp(kernel - betaln(self.alpha, self.beta))

    def draw(self, size: int | tuple[int, ...], rng: np.random.Generator | int | None = None) -> Integers:
        """Random waits. `rng` is a generator or a seed."""
        rng = np.random.default_rng(rng)
        chance = rng.beta(self.alpha, self.beta, size) if self._varies else self.theta
        # With a small α a chance can underflow to zero.
        return rng.geometric(np.maximum(chance, 1e-300), size) - 1

    @property
    def _varies(self) -> bool:
        return self.shape > 0 and self.theta < 1
