"""Maximum likelihood for the beta-geometric model, for any number of frequency tables at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import xlogy

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector, divide, normal_quantile
from fertreport.estimators.fecundability.beta_geometric import BetaGeometric
from fertreport.estimators.fecundability.likelihood import Likelihood
from fertreport.estimators.fecundability.search import Scan, highest_point, profile_limits
from fertreport.estimators.fecundability.wait_tables import WaitTables

# Few enough tables at a time that the scan stays in the processor's cache.
TABLES_AT_ONCE = 256


@dataclass(frozen=True, eq=False)
class WaitFits:
    """One entry for each table, and NaN where a table has no fit.

    A table has none if nobody conceived, or if women waited on but only month 0 saw conceptions, which
    sends s to infinity. `covariance` (tables × 2 × 2) is that of θ and s, from the observed information;
    at s = 0 it holds the geometric variance of θ and zeros. `lower` and `upper` are profile limits of θ.
    """

    theta: Vector
    shape: Vector
    loglik: Vector
    geometric_loglik: Vector
    covariance: Matrix
    lower: Vector
    upper: Vector

    @cached_property
    def se(self) -> Vector:
        return np.sqrt(self.covariance[:, 0, 0])

    @cached_property
    def at_limit(self) -> Mask:
        """Where the geometric model is the maximum."""
        return self.shape == 0

    @cached_property
    def alpha(self) -> Vector:
        return divide(self.theta, self.shape)

    @cached_property
    def beta(self) -> Vector:
        return divide(1 - self.theta, self.shape)

    @cached_property
    def lr(self) -> Vector:
        """The likelihood-ratio statistic against the geometric model."""
        return 2 * (self.loglik - self.geometric_loglik)

    def distribution(self, table: int = 0) -> BetaGeometric:
        return BetaGeometric(float(self.theta[table]), float(self.shape[table]))


def fit_waits(tables: WaitTables, confidence: float | None = 0.95) -> WaitFits:
    """Maximise Maheshwari's eq. 5, with censored waits if there are any, over 0 < θ ≤ 1 and s ≥ 0.

    A `confidence` of None saves the search for the limits.
    """
    identified = tables.conceived[:, 1:].any(axis=1) | ~tables.everyone[:, 2:].any(axis=1)
    return fit_likelihood(Likelihood.of(tables), tables.months_waited, confidence, np.asarray(identified))


def fit_likelihood(
    likelihood: Likelihood, waited: Vector, confidence: float | None, identified: Mask | bool = True
) -> WaitFits:
    """`waited` is each table's ΣX. Complete waits always identify the model."""
    if confidence is not None and not 0 < confidence < 1:
        raise ValueError(f"confidence must lie between 0 and 1, not {confidence}")
    conceptions = likelihood.conceptions
    theta, shape, loglik, geometric, lower, upper = np.full((6, len(waited)), np.nan)
    fits = WaitFits(theta, shape, loglik, geometric, np.full((len(waited), 2, 2), np.nan), lower, upper)
    drop = np.nan if confidence is None else normal_quantile(confidence) ** 2 / 2

    if (at_once := (conceptions > 0) & (waited == 0)).any():
        theta[at_once], shape[at_once], loglik[at_once], geometric[at_once] = 1, 0, 0, 0
        lower[at_once] = np.exp(-drop / conceptions[at_once])
        upper[at_once] = np.nan if confidence is None else 1

    regular = np.flatnonzero((conceptions > 0) & (waited > 0) & identified)
    share = conceptions[regular] / (conceptions + waited)[regular]
    geometric[regular] = xlogy(conceptions[regular], share) + waited[regular] * np.log1p(-share)
    for first in range(0, len(regular), TABLES_AT_ONCE):
        rows = regular[first : first + TABLES_AT_ONCE]
        _fill(fits, rows, likelihood[rows], drop)
    # The search gives the geometric θ to rounding error; the limit deserves it exactly.
    theta[regular] = np.where(shape[regular] == 0, share, theta[regular])
    return fits


def limits_hold(
    theta: float, fits: WaitFits, likelihood: Likelihood, waited: Vector, confidence: float
) -> Mask:
    """Whether each table's profile limits hold θ, for `fits` that were made without them.

    They do if any s keeps ℓ(θ, s) above the floor. One good guess at s settles most tables, so that only the
    rest pay for the search.
    """
    tilt = np.nan_to_num(divide(fits.covariance[:, 0, 1], fits.covariance[:, 0, 0]))
    guess = np.maximum(fits.shape + tilt * (theta - fits.theta), 0)
    floor = fits.loglik - normal_quantile(confidence) ** 2 / 2
    held = likelihood.value(np.full(len(guess), theta), guess) > floor
    rest = fit_likelihood(likelihood[~held], waited[~held], confidence)
    held[~held] = (rest.lower <= theta) & (theta <= rest.upper)
    return held


def _fill(fits: WaitFits, rows: Integers, likelihood: Likelihood, drop: float) -> None:
    scan = Scan.of(likelihood)
    theta, shape, loglik = highest_point(likelihood, scan, fits.geometric_loglik[rows])
    fits.theta[rows], fits.shape[rows], fits.loglik[rows] = theta, shape, loglik

    theta_curve = likelihood.in_theta(theta, shape)[1]
    _, shape_curve, cross = likelihood.in_shape(theta, shape)
    tilt = -cross / theta_curve
    shape_variance = np.where(shape > 0, -1, 0) / np.where(shape > 0, shape_curve + cross * tilt, 1)
    fits.covariance[rows, 0, 0] = tilt**2 * shape_variance - 1 / theta_curve
    fits.covariance[rows, 0, 1] = fits.covariance[rows, 1, 0] = tilt * shape_variance
    fits.covariance[rows, 1, 1] = shape_variance
    if not np.isnan(drop):
        fits.lower[rows], fits.upper[rows] = profile_limits(likelihood, scan, theta, shape, loglik - drop)
