"""Ratios of totals, with their bias and mean square error.

Bhattacharyya, "Bias and Sampling Variability of Some Fertility Measures under Stratified Random Sampling".
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector, divide
from fertreport.estimators.design import ClusterTotals
from fertreport.estimators.intervals import Support

# What is left of a squared relative error of zero.
ROUNDING = 1e-18


@dataclass(frozen=True)
class Summary:
    """A rate, or a weighted sum of rates such as the TFR."""

    estimate: float
    bias: float
    mse: float

    @property
    def se(self) -> float:
        return _root(self.mse)

    @property
    def corrected(self) -> float:
        """Equations 11 and 14 to 19."""
        return self.estimate - self.bias

    @property
    def corrected_mse(self) -> float:
        """Equations 12 and 20 to 25. The difference can be negative in a tiny sample, and is then no MSE."""
        mse = self.mse - self.bias**2
        return max(mse, 0) if mse >= -ROUNDING * self.estimate**2 else np.nan

    @property
    def corrected_se(self) -> float:
        return _root(self.corrected_mse)


@dataclass(frozen=True, eq=False)
class Ratios:
    """Rates i = b / f. Where f is zero the rate is NaN, and adds nothing to sums.

    `mse` holds mean square errors on its diagonal and mean product errors off it.
    `gradient` (variables × rates) linearises each rate in the totals that it came from.
    A rate has a `measurable` error only if two clusters or more hold its denominator: within a lone
    cluster the residuals sum to zero, which would pass for perfect precision. `bases` are the denominators.
    """

    numerator: Vector
    denominator: Vector
    rate: Vector
    bias: Vector
    mse: Matrix
    gradient: Matrix
    measurable: Mask
    bases: ClusterTotals

    @property
    def observed(self) -> Mask:
        return self.denominator > 0

    @cached_property
    def corrected_mse(self) -> Matrix:
        """The mean square and mean product errors of the corrected rates (equations 12 and 13)."""
        return self.mse - np.outer(self.bias, self.bias)

    @cached_property
    def supports(self) -> list[Support]:
        """What each rate's error rests on."""
        return self.bases.design.supports(self.bases.clusters, self.bases.values)

    def support(self, coefficients: Vector | None = None) -> Support:
        """The same for the sum c′i, or for anything that is drawn from all the rates."""
        return self.bases.support(
            np.ones(len(self.rate), bool) if coefficients is None else coefficients != 0
        )

    def summary(self, coefficients: Vector) -> Summary:
        """The weighted sum c′i."""
        if not coefficients[self.observed].any():
            return Summary(np.nan, np.nan, np.nan)
        estimate = float(coefficients @ np.nan_to_num(self.rate))
        if not coefficients[self.measurable].any():
            return Summary(estimate, np.nan, np.nan)
        # A quadratic form in a covariance matrix is negative only by rounding.
        mse = max(float(coefficients @ self.mse @ coefficients), 0.0)
        return Summary(estimate, float(coefficients @ self.bias), mse)

    def at(self, index: int) -> Summary:
        return self.summary(np.eye(len(self.rate))[index])


def estimate_ratios(totals: ClusterTotals, numerators: Integers, denominators: Integers) -> Ratios:
    """Ratios between the named columns of `totals`, with equations 2 to 4.

    Numerators never divide, so an age with no births has zero bias and not 0/0.
    """
    top, bottom = totals.total[numerators], totals.total[denominators]
    rate, inverse = divide(top, bottom, 0), divide(1, bottom, 0)
    each = np.arange(len(rate))
    gradient = np.zeros((len(totals.total), len(rate)))
    gradient[numerators, each] = inverse
    gradient[denominators, each] = -rate * inverse

    covariance = totals.covariance
    bias = (rate * covariance[denominators, denominators] - covariance[numerators, denominators]) * inverse**2
    mse = totals.combine(gradient).covariance
    bases = ClusterTotals(totals.design, totals.clusters, totals.values[:, denominators])
    measurable = totals.copies @ (bases.values > 0) > 1
    return Ratios(top, bottom, divide(top, bottom), bias, mse, gradient, measurable, bases)


def design_effect(estimate: ArrayLike, mse: ArrayLike, simple_variance: ArrayLike) -> Vector:
    """DEFT: the standard error over that of a simple random sample of as many women."""
    # Women who all share one rate leave only rounding noise to divide by.
    varies = np.greater(simple_variance, 1e-14 * np.square(estimate))
    return np.sqrt(divide(mse, np.where(varies, simple_variance, 0)))


def jackknife_se(
    totals: ClusterTotals, numerators: Integers, denominators: Integers, coefficients: Vector
) -> float:
    """The DHS Program's delete-one-cluster jackknife for c′i, with strata ignored."""
    clusters = len(totals.clusters)
    if clusters < 2:
        return np.nan
    top, bottom = totals.total[numerators], totals.total[denominators]
    whole = divide(top, bottom, 0) @ coefficients
    without = divide(top - totals.values[:, numerators], bottom - totals.values[:, denominators], 0)
    return _root((clusters - 1) / clusters * ((without @ coefficients - whole) ** 2).sum())


def _root(variance: float) -> float:
    return float(np.sqrt(variance))
