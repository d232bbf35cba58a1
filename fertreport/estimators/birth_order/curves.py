"""Distributions of the mother's age at a birth of one order.

Pasupuleti and Chattopadhyay, "Probability distributions of number of children and maternal age at various
order births using age-specific fertility rates by birth order", section 3 and appendix B.

Parameters are plain numbers. They may also be columns of numbers, which evaluates many curves at once.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fertreport.estimators.arrays import Vector

ROOT_2PI = np.sqrt(2 * np.pi)
# Stands in for zero outside a curve's support, where its logarithm must stay finite.
TINY = 1e-100


class Curve(ABC):
    """`parameters` names the fields as results.csv does."""

    parameters: ClassVar[tuple[str, ...]]

    @abstractmethod
    def density(self, x: ArrayLike) -> Vector: ...

    @abstractmethod
    def cdf(self, x: ArrayLike) -> Vector: ...

    @abstractmethod
    def quantile(self, p: ArrayLike) -> Vector: ...

    @abstractmethod
    def scores(self, x: Vector) -> tuple[Vector, ...]:
        """The derivative of the log density in each parameter."""

    @property
    @abstractmethod
    def mean(self) -> Any: ...

    @property
    @abstractmethod
    def variance(self) -> Any: ...


@dataclass(frozen=True)
class Wald(Curve):
    """The inverse Gaussian distribution, also called Hadwiger's: shape `lam` and mean age `mu`.

    >>> ages = Wald(lam=900, mu=28)
    >>> round(float(ages.variance), 1), round(float(ages.quantile(0.5)), 1)
    (24.4, 27.6)
    """

    lam: Any
    mu: Any
    parameters = ("lambda", "mu")

    def density(self, x: ArrayLike) -> Vector:
        x = np.maximum(x, TINY)
        exponent = -self.lam * (x - self.mu) ** 2 / (2 * self.mu**2 * x)
        return np.sqrt(self.lam) / (ROOT_2PI * x**1.5) * np.exp(exponent)

    def cdf(self, x: ArrayLike) -> Vector:
        x = np.maximum(x, TINY)
        root = np.sqrt(self.lam / x)
        # exp(2λ/μ) alone would overflow for a narrow curve.
        reflected = np.exp(2 * self.lam / self.mu + special.log_ndtr(-root * (x / self.mu + 1)))
        return special.ndtr(root * (x / self.mu - 1)) + reflected

    def quantile(self, p: ArrayLike) -> Vector:
        # The distribution function is convex below the mode and concave above it, so Newton's method
        # converges from there for any p. scipy.stats would take far longer to import.
        p = np.asarray(p, float)
        inside = (p > 0) & (p < 1)
        skew = 1.5 * self.mu / self.lam
        x = self.mu * (np.sqrt(1 + skew**2) - skew)
        for _ in range(100):
            step = (np.where(inside, p, 0.5) - self.cdf(x)) / self.density(x)
            x = x + step
            if (np.abs(step) < 1e-10 * x).all():
                break
        return np.select([inside, p == 0, p == 1], [x, 0, np.inf], np.nan)

    def scores(self, x: Vector) -> tuple[Vector, ...]:
        gap = x - self.mu
        return 0.5 / self.lam - gap**2 / (2 * self.mu**2 * np.maximum(x, TINY)), self.lam * gap / self.mu**3

    @property
    def mean(self) -> Any:
        return self.mu

    @property
    def variance(self) -> Any:
        return self.mu**3 / self.lam


@dataclass(frozen=True)
class PK1(Curve):
    """Peristera and Kostaki's first model as the paper has it: two half normals, each with half the mass.

    They meet at the median age `m`. `sigma1` is the spread below it, and `sigma2` the spread above.

    >>> round(float(PK1(m=24, sigma1=4, sigma2=8).cdf(24)), 2)
    0.5
    """

    m: Any
    sigma1: Any
    sigma2: Any
    parameters = ("m", "sigma1", "sigma2")

    def _standardised(self, x: ArrayLike) -> tuple[Vector, Vector]:
        gap = np.asarray(x) - self.m
        sigma = np.where(gap <= 0, self.sigma1, self.sigma2)
        return gap / sigma, sigma

    def density(self, x: ArrayLike) -> Vector:
        z, sigma = self._standardised(x)
        return np.exp(-0.5 * z * z) / (sigma * ROOT_2PI)

    def cdf(self, x: ArrayLike) -> Vector:
        return special.ndtr(self._standardised(x)[0])

    def quantile(self, p: ArrayLike) -> Vector:
        z = special.ndtri(np.asarray(p))
        return self.m + z * np.where(z <= 0, self.sigma1, self.sigma2)

    def scores(self, x: Vector) -> tuple[Vector, ...]:
        z, sigma = self._standardised(x)
        spread = (z * z - 1) / sigma
        return z / sigma, spread * (z <= 0), spread * (z > 0)

    def mgf(self, t: ArrayLike) -> Vector:
        """The moment generating function, E[exp(tX)]."""
        t = np.asarray(t, float)
        below, above = t * self.sigma1, t * self.sigma2
        halves = np.exp(below**2 / 2) * special.ndtr(-below) + np.exp(above**2 / 2) * special.ndtr(above)
        return np.exp(self.m * t) * halves

    @property
    def mean(self) -> Any:
        return self.m + (self.sigma2 - self.sigma1) / ROOT_2PI

    @property
    def variance(self) -> Any:
        return (self.sigma1**2 + self.sigma2**2) / 2 - (self.sigma2 - self.sigma1) ** 2 / (2 * np.pi)


@dataclass(frozen=True)
class Gamma(Curve):
    """A gamma distribution that begins at the age `start`."""

    shape: Any
    scale: Any
    start: Any
    parameters = ("shape", "scale", "start")

    def _standardised(self, x: ArrayLike) -> Vector:
        return np.maximum((np.asarray(x) - self.start) / self.scale, TINY)

    def density(self, x: ArrayLike) -> Vector:
        z = self._standardised(x)
        return (
            (z > TINY) * np.exp((self.shape - 1) * np.log(z) - z - special.gammaln(self.shape)) / self.scale
        )

    def cdf(self, x: ArrayLike) -> Vector:
        return special.gammainc(self.shape, self._standardised(x))

    def quantile(self, p: ArrayLike) -> Vector:
        return self.start + self.scale * special.gammaincinv(self.shape, np.asarray(p))

    def scores(self, x: Vector) -> tuple[Vector, ...]:
        z = self._standardised(x)
        by_start = (1 - (self.shape - 1) / z) / self.scale
        return np.log(z) - special.digamma(self.shape), (z - self.shape) / self.scale, by_start

    @property
    def mean(self) -> Any:
        return self.start + self.shape * self.scale

    @property
    def variance(self) -> Any:
        return self.shape * self.scale**2


@dataclass(frozen=True)
class Beta(Curve):
    """A beta distribution stretched over the ages from `start` to `end`."""

    alpha: Any
    beta: Any
    start: Any
    end: Any
    parameters = ("alpha", "beta", "start", "end")

    @property
    def _span(self) -> Any:
        return self.end - self.start

    def _shares(self, x: ArrayLike) -> tuple[Vector, Vector]:
        z = (np.asarray(x) - self.start) / self._span
        return np.clip(z, TINY, 1), np.clip(1 - z, TINY, 1)

    def density(self, x: ArrayLike) -> Vector:
        z, rest = self._shares(x)
        log = (self.alpha - 1) * np.log(z) + (self.beta - 1) * np.log(rest)
        return (z * rest > TINY) * np.exp(log - special.betaln(self.alpha, self.beta)) / self._span

    def cdf(self, x: ArrayLike) -> Vector:
        return special.betainc(self.alpha, self.beta, self._shares(x)[0])

    def quantile(self, p: ArrayLike) -> Vector:
        return self.start + self._span * special.betaincinv(self.alpha, self.beta, np.asarray(p))

    def scores(self, x: Vector) -> tuple[Vector, ...]:
        z, rest = self._shares(x)
        both = self.alpha + self.beta
        return (
            np.log(z) - special.digamma(self.alpha) + special.digamma(both),
            np.log(rest) - special.digamma(self.beta) + special.digamma(both),
            (both - 1 - (self.alpha - 1) / z) / self._span,
            ((self.beta - 1) / rest - both + 1) / self._span,
        )

    @property
    def mean(self) -> Any:
        return self.start + self._span * self.alpha / (self.alpha + self.beta)

    @property
    def variance(self) -> Any:
        both = self.alpha + self.beta
        return self._span**2 * self.alpha * self.beta / (both**2 * (both + 1))


CURVES: dict[str, type[Curve]] = {"wald": Wald, "pk1": PK1, "gamma": Gamma, "beta": Beta}
