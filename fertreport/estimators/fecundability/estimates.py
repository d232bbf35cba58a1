"""The four estimates of mean fecundability from complete waits, for any number of samples at once.

Maheshwari, Singh and Pudir, "Analysis of Retrospective Time to First Pregnancy Data in Uttar Pradesh under
Various Dimensions".
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, expit, logit

from fertreport.estimators.arrays import Mask, Matrix, Vector, divide, normal_quantile
from fertreport.estimators.fecundability.fit import WaitFits, fit_waits
from fertreport.estimators.fecundability.wait_tables import WaitTables


@dataclass(frozen=True, eq=False)
class Theta:
    """One method's estimates, with an entry for each sample."""

    theta: Vector
    se: Vector
    lower: Vector
    upper: Vector

    @classmethod
    def with_logit_limits(cls, theta: Vector, se: Vector, confidence: float) -> "Theta":
        """Normal limits of logit θ, which stay between 0 and 1."""
        se = np.where(theta < 1, se, np.nan)
        reach = normal_quantile(confidence) * divide(se, theta * (1 - theta))
        return cls(theta, se, expit(logit(theta) - reach), expit(logit(theta) + reach))

    def unless(self, condition: Mask, other: "Theta") -> "Theta":
        return Theta(*(np.where(condition, vars(other)[name], own) for name, own in vars(self).items()))


@dataclass(frozen=True, eq=False)
class WaitMoments:
    """The mean, and central moments with divisor n. `excess` is m₂ − m₁ − 2m₁², which is 0 if geometric."""

    women: Vector
    mean: Vector
    variance: Vector
    third: Vector
    fourth: Vector
    excess: Vector

    @classmethod
    def of(cls, tables: WaitTables) -> "WaitMoments":
        return cls.from_sums(tables.power_sums)

    @classmethod
    def from_sums(cls, sums: Matrix) -> "WaitMoments":
        """From ΣX⁰ to ΣX⁴ (powers × samples)."""
        n, (m1, m2, m3, m4) = sums[0], divide(sums[1:], sums[0])
        # From the sums, whole counts give these exactly, and so decide the sign without rounding.
        variance = np.maximum(divide(n * sums[2] - sums[1] ** 2, n**2), 0)
        excess = divide(n * (sums[2] - sums[1]) - 2 * sums[1] ** 2, n**2)
        third, fourth = m3 - 3 * m1 * m2 + 2 * m1**3, m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
        return cls(n, m1, variance, third, fourth, excess)

    @cached_property
    def mean_se(self) -> Vector:
        # Scaled weights can leave one woman a hair short of 1.
        return np.sqrt(divide(self.variance, np.maximum(self.women - 1, 0)))

    @cached_property
    def at_limit(self) -> Mask:
        """Where waits vary no more than geometric ones, so that the moments give no α and β."""
        return self.excess <= 0

    @cached_property
    def alpha(self) -> Vector:
        """Eq. 3."""
        return divide(2 * self.variance, np.maximum(self.excess, 0))

    @cached_property
    def beta(self) -> Vector:
        return self.mean * (self.alpha - 1)

    @cached_property
    def theta(self) -> Vector:
        return np.where(self.at_limit, 1 / (1 + self.mean), self.alpha / (self.alpha + self.beta))

    @cached_property
    def gradient(self) -> tuple[Vector, Vector]:
        """Of θ in the mean m and the variance v, from 1/θ = 1 + m/2 + m²(1 + m)/2v."""
        m, v = self.mean, self.variance
        in_mean = np.where(self.at_limit, 1, 0.5 + divide(2 * m + 3 * m**2, 2 * v))
        in_variance = np.where(self.at_limit, 0, -divide(m**2 * (1 + m), 2 * v**2))
        return -(self.theta**2) * in_mean, -(self.theta**2) * in_variance


@dataclass(frozen=True, eq=False)
class Fecundability:
    """`geometric`, `moments`, `ml` and `bayes` each offer `theta`, `se`, `lower` and `upper`."""

    waits: WaitMoments
    geometric: Theta
    moments: Theta
    ml: WaitFits
    bayes: Theta


def estimate_fecundability(tables: WaitTables, confidence: float = 0.95) -> Fecundability:
    if tables.waiting is not None:
        raise ValueError("these estimates need complete waits; fit_waits takes censored ones")
    return estimates_beside(fit_waits(tables, confidence), tables.power_sums, confidence)


def estimates_beside(ml: WaitFits, power_sums: Matrix, confidence: float) -> Fecundability:
    """The estimates in closed form, beside a maximum-likelihood fit of the same waits."""
    waits = WaitMoments.from_sums(power_sums)
    geometric = geometric_theta(waits, confidence)
    moments = moment_theta(waits, confidence).unless(waits.at_limit, geometric)
    bayes = posterior_theta(power_sums[0], power_sums[1], ml.alpha, ml.beta, confidence)
    return Fecundability(waits, geometric, moments, ml, bayes.unless(ml.at_limit, geometric))


def geometric_theta(waits: WaitMoments, confidence: float) -> Theta:
    """1/(1 + mean wait), with the geometric model's own standard error (eq. 1)."""
    theta = 1 / (1 + waits.mean)
    return Theta.with_logit_limits(theta, theta * np.sqrt(divide(1 - theta, waits.women)), confidence)


def moment_theta(waits: WaitMoments, confidence: float) -> Theta:
    """α/(α + β) from eq. 3, with the delta method's standard error."""
    a, b = waits.gradient
    spread = a**2 * waits.variance + 2 * a * b * waits.third + b**2 * (waits.fourth - waits.variance**2)
    return Theta.with_logit_limits(
        waits.theta, np.sqrt(divide(np.maximum(spread, 0), waits.women)), confidence
    )


def posterior_theta(
    women: ArrayLike, months_waited: ArrayLike, alpha: ArrayLike, beta: ArrayLike, confidence: float = 0.95
) -> Theta:
    """Mean, standard deviation and equal-tailed limits of Beta(n + α, ΣX + β).

    The paper's eq. 11 subtracts n from the second parameter, but its printed estimate does not.
    """
    a, b = np.add(women, alpha), np.add(months_waited, beta)
    theta, tail = a / (a + b), (1 - confidence) / 2
    se = np.sqrt(theta * (1 - theta) / (a + b + 1))
    return Theta(theta, se, betaincinv(a, b, tail), betaincinv(a, b, 1 - tail))
