"""Marital fertility by maximum likelihood, and by the posterior under a matching prior.

Verma, Nath and Dwivedi, "Bayesian estimation of fertility rates under imperfect age reporting".
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fertreport.estimators.arrays import Mask, Matrix, Vector, divide, normal_quantile

Prior = Literal["theorem", "appendix"]
# Draws are made a few at a time, so that the work on them stays in the processor's cache.
BATCH = 8192


class Inference(NamedTuple):
    """For a posterior, `se` is its standard deviation and the limits are those of its HPD interval."""

    estimate: float
    se: float
    lower: float
    upper: float


UNKNOWN = Inference(np.nan, np.nan, np.nan, np.nan)


@dataclass(frozen=True)
class Schedule:
    """Each age group's rate, and the total ψ = Σ α·p over the groups that have women."""

    rates: tuple[Inference, ...]
    total: Inference


@dataclass(frozen=True, eq=False)
class BirthCounts:
    """For each age group: n women, the y of them who gave birth, and its width α."""

    women: Vector
    births: Vector
    widths: Vector

    @classmethod
    def of(cls, women: ArrayLike, births: ArrayLike, widths: ArrayLike = 5) -> "BirthCounts":
        n, y, alpha = np.broadcast_arrays(*(np.array(x, float, ndmin=1) for x in (women, births, widths)))
        if n.ndim > 1 or not (np.isfinite(n + alpha) & (y >= 0) & (y <= n) & (alpha > 0)).all():
            raise ValueError("each age group needs 0 ≤ births ≤ women, and a width above 0")
        return cls(n, y, alpha)

    @property
    def observed(self) -> Mask:
        return self.women > 0

    @property
    def interior(self) -> Mask:
        """Where some women gave birth and some did not, so that the posterior is proper."""
        return (self.births > 0) & (self.births < self.women)

    @property
    def shares(self) -> Vector:
        """y/n (eq. 2.2), and 0 where there are no women."""
        return divide(self.births, self.women, 0)

    def mixing(self, matrix: Matrix | None) -> Matrix:
        """π among the age groups that have women, with zeros for the others.

        A group without women has no rate to lend, so each row's share of it is spread over the rest of
        the row. A row left with nothing keeps its own rate.
        """
        own = np.diag(self.observed).astype(float)
        if matrix is None:
            return own
        kept = own @ matrix @ own
        left = kept.sum(axis=1, keepdims=True)
        return np.where(left > 0, kept * divide(matrix.sum(axis=1, keepdims=True), left, 0), own)


def maximum_likelihood(
    counts: BirthCounts, matrix: Matrix | None = None, confidence: float = 0.95, widths: Vector | None = None
) -> Schedule:
    """p* = π·p̂ (eq. 3.2), with the variance Σ α²·p*(1−p*)/n (eq. 3.5) and Wald intervals.

    `widths` stand in for α in the total, where a zero leaves an age group out.
    """
    widths = counts.widths if widths is None else widths
    rates = counts.mixing(matrix) @ counts.shares
    # Rounding, in the matrix or in the product, can leave a rate of 1 just short of it or past it.
    variances = divide(np.where(rates < 1 - 1e-12, rates * (1 - rates), 0), counts.women, 0)
    reach = normal_quantile(confidence)

    def wald(estimate: float, variance: float) -> Inference:
        se = float(np.sqrt(variance))
        return Inference(float(estimate), se, float(estimate - reach * se), float(estimate + reach * se))

    total = wald(float(widths @ rates), float(widths**2 @ variances))
    return Schedule(
        tuple(wald(p, v) if n else UNKNOWN for p, v, n in zip(rates, variances, counts.women, strict=True)),
        total if widths[counts.observed].any() else UNKNOWN,
    )


@dataclass(frozen=True, eq=False)
class Posterior:
    """Independent draws of p (age groups × draws). One set serves every misreporting matrix."""

    counts: BirthCounts
    draws: Matrix

    def totals(self, matrix: Matrix | None = None) -> Vector:
        """The draws of ψ."""
        return self.counts.widths @ self.counts.mixing(matrix) @ self.draws

    def total(
        self, matrix: Matrix | None = None, confidence: float = 0.95, widths: Vector | None = None
    ) -> Inference:
        widths = self.counts.widths if widths is None else widths
        return self._summary(widths @ self.counts.mixing(matrix), confidence)

    @cached_property
    def _moments(self) -> tuple[Vector, Matrix]:
        return self.draws.mean(axis=1), np.atleast_2d(np.cov(self.draws, bias=True))

    def _summary(self, coefficients: Vector, confidence: float) -> Inference:
        """Equations 2.15 and 2.16, for any linear function of p."""
        if not coefficients.any():
            return UNKNOWN
        mean, covariance = self._moments
        sd = float(np.sqrt(coefficients @ covariance @ coefficients))
        interval = shortest_interval(coefficients @ self.draws, confidence)
        return Inference(float(coefficients @ mean), sd, *interval)


def draw_posterior(
    counts: BirthCounts, rng: np.random.Generator, draws: int = 100_000, prior: Prior = "theorem"
) -> Posterior:
    """Exact draws from √(Σ α²·p(1−p)) · Π Beta(y, n − y) (eq. 2.14).

    The prior "appendix" divides each term under the root by n. Where y is 0 or n the posterior is
    improper, and p takes its limit of 0 or 1.
    """
    if prior not in ("theorem", "appendix") or draws < 1:
        raise ValueError('give at least one draw, and the prior "theorem" or "appendix"')
    free = counts.interior
    n, y = counts.women[free], counts.births[free]
    weights = counts.widths[free] ** 2 / (n if prior == "appendix" else 1)
    p = np.repeat(counts.shares[:, None], draws, axis=1)
    done = 0 if free.any() else draws
    while done < draws:
        accepted = _accepted_draws(y, n - y, weights, min(draws - done, BATCH), rng)
        p[free, done : done + accepted.shape[1]] = accepted
        done += accepted.shape[1]
    return Posterior(counts, p)


def _accepted_draws(a: Vector, b: Vector, weights: Vector, tries: int, rng: np.random.Generator) -> Matrix:
    """Rejection sampling of √S · Π Beta(a, b), where S = Σ w·p(1−p).

    √S lies under its tangent (S + m)/(2√m) at m = E(S). That tangent times the betas is a mixture: half
    is the betas as they are, and in the rest one of them is Beta(a + 1, b + 1). So most tries are kept
    even where births are rare, which is where the flat bound on √S would keep almost none.
    """
    terms = weights * a * b / ((a + b) * (a + b + 1))
    m = terms.sum()
    raised = rng.choice(len(a) + 1, tries, p=np.append(terms, m) / (2 * m))
    p = np.array([rng.beta(a[at], b[at], tries) for at in range(len(a))])
    for at in range(len(a)):
        chosen = np.flatnonzero(raised == at)
        p[at, chosen] = rng.beta(a[at] + 1, b[at] + 1, len(chosen))
    s = weights @ (p * (1 - p))
    return p.compress(rng.random(tries) * (s + m) < 2 * np.sqrt(s * m), axis=1)


def shortest_interval(draws: Vector, confidence: float) -> tuple[float, float]:
    """The narrowest span of the sorted draws that holds this share of them (section 2.2)."""
    ordered, span = np.sort(draws), int(confidence * len(draws))
    start = np.argmin(ordered[span:] - ordered[: len(draws) - span])
    return float(ordered[start]), float(ordered[start + span])


def relative_risk(ml: Inference, bayes: Inference) -> float:
    """The ML variance over the posterior variance (eq. 4.3)."""
    return float(divide(ml.se**2, bayes.se**2))
