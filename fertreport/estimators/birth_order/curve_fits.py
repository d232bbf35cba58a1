"""Fits c·f(x) to the rates of each birth order by unweighted least squares (Pasupuleti, equation 2.3)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.special import fdtrc

from fertreport.estimators.arrays import Matrix, Vector, divide
from fertreport.estimators.birth_order.curves import CURVES, Beta, Curve
from fertreport.estimators.birth_order.least_squares import solve_batch
from fertreport.estimators.birth_order.schedules import AgeCells, Observed

# The least and the most that each parameter after c may be. PK-1's m gets its bounds from the ages.
BOUNDS = {
    "wald": ((1, 5), (1e6, 100)),
    "pk1": ((np.nan, 0.25, 0.25), (np.nan, 50, 50)),
    "gamma": ((2, 0.01, 0), (1000, 50, 40)),
    "beta": ((2, 2, 0, 30), (1000, 1000, 29, 100)),
}
# How far c may lie from the observed total, as ratios to it. PK-1's jump lets it fit the ages well with a
# total that is far off. The wide range for the others only turns away a curve that has settled on a spike.
C_RANGE = {"wald": (0.5, 2), "pk1": (0.9, 1.1), "gamma": (0.5, 2), "beta": (0.5, 2)}
# These curves have local minima where their ends pass an age, so each is tried from several shapes.
GAMMA_SHAPES = np.array([2, 2.5, 3, 4, 6, 16])
BETA_SHAPES = np.array([(a, b) for a in (2, 2.5, 3, 5) for b in (2, 3, 6, 15)])
# Keeps m below the next age, where it would change that age's σ.
JUST_BELOW = 1e-9
RUNNERS_UP = 2
# Beyond this condition number the rates do not determine the parameters. Wald and PK-1 pass it only as
# a spike between two ages, while sound gamma and beta curves lie on ridges.
WORST_CONDITION = {"wald": 1e6, "pk1": 1e6, "gamma": 1e10, "beta": 1e10}


@dataclass(frozen=True, eq=False)
class Fit:
    """`parameters` are c and then the curve's own. `lower` and `upper` are the bounds that held for them.

    `runners_up` are PK-1's next best intervals.
    """

    model: str
    cells: AgeCells
    rates: Vector
    parameters: Vector
    lower: Vector
    upper: Vector
    rss: float
    runners_up: tuple["Fit", ...] = ()

    @property
    def curve(self) -> Curve:
        return CURVES[self.model](*self.parameters[1:])

    @property
    def at_bound(self) -> bool:
        return bool(((self.parameters <= self.lower) | (self.parameters >= self.upper)).any())

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.rates) - len(self.parameters)

    @property
    def igf(self) -> float:
        """The index of goodness of fit."""
        return float(100 * (1 - divide(self.rss, ((self.rates - self.rates.mean()) ** 2).sum())))

    @property
    def aic(self) -> float:
        """As R counts it, with the error variance as a parameter."""
        n = len(self.rates)
        return float(
            n * (np.log(2 * np.pi * self._rss_above_rounding / n) + 1) + 2 * (len(self.parameters) + 1)
        )

    @property
    def explained(self) -> float:
        """The model's sum of squares, out of the uncorrected total."""
        return float(self.rates @ self.rates) - self.rss

    @property
    def f_value(self) -> float:
        return self.explained / len(self.parameters) / (self._rss_above_rounding / self.degrees_of_freedom)

    @property
    def p_value(self) -> float:
        return float(fdtrc(len(self.parameters), self.degrees_of_freedom, self.f_value))

    @property
    def _rss_above_rounding(self) -> float:
        """So that rounding does not rank exact fits."""
        return max(self.rss, 1e-14 * float(self.rates @ self.rates))

    @property
    def aic_gradient(self) -> Vector:
        """In the rates. At a minimum, the parameters' own movement adds nothing."""
        residuals = self.rates - self.parameters[0] * self.jacobian[0]
        return divide(2 * len(residuals) * residuals, self.rss, 0)

    @cached_property
    def jacobian(self) -> Matrix:
        """Parameters × ages."""
        return evaluate(self.model, self.cells, self.parameters[None])[1][0]

    @cached_property
    def correlation(self) -> Matrix:
        scale = np.sqrt(np.diag(self._unscaled_covariance))
        return self._unscaled_covariance / np.outer(scale, scale)

    @property
    def se(self) -> Vector:
        """From s²(J′J)⁻¹, as in PROC NLIN and nls."""
        return np.sqrt(np.diag(self._unscaled_covariance) * self.rss / self.degrees_of_freedom)

    def summary(self, probabilities: Vector) -> Vector:
        """c, the mean, the variance and then each quantile."""
        return _summaries(self.model, probabilities, self.parameters[None])[0]

    def gradient(self, probabilities: Vector) -> Matrix:
        """Derivatives of `summary` in the rates, from differentiating the normal equations.

        A fit on a bound solves no such equations. It is linearised as if all its parameters were free.
        """
        theta, jacobian = self.parameters[None], self.jacobian
        curvature: Matrix = jacobian @ jacobian.T
        if not self.at_bound:
            # On a ridge the curvature changes in the fit's last digits, which one Newton step settles.
            step = np.linalg.solve(self._curvature(theta), self._slope(theta)[0])
            theta = np.clip(theta + step, self.lower, self.upper)
            jacobian, curvature = evaluate(self.model, self.cells, theta)[1][0], self._curvature(theta)
        by_parameter = _differences(partial(_summaries, self.model, probabilities), theta, 1e-5)[0]
        return by_parameter.T @ np.linalg.solve(curvature, jacobian)

    def _curvature(self, theta: Matrix) -> Matrix:
        return -_differences(self._slope, theta, 1e-5, self.lower, self.upper)[0]

    def _slope(self, theta: Matrix) -> Matrix:
        fitted, jacobian = evaluate(self.model, self.cells, theta)
        return (jacobian @ (self.rates - fitted)[:, :, None])[:, :, 0]

    @cached_property
    def _unscaled_covariance(self) -> Matrix:
        return np.linalg.inv(self.jacobian @ self.jacobian.T)


def fit_curves(model: str, cells: AgeCells, schedules: Matrix) -> list[Fit | None]:
    """The fit to each row of rates, or None where there is none.

    PK-1's sum of squares has a local minimum between every two ages, so each interval is fitted.
    """
    size = 1 + len(CURVES[model].parameters)
    fits: list[Fit | None] = [None] * len(schedules)
    # Through fewer single ages a curve narrows onto one or two, in a valley with no clear lowest point.
    least_ages = size if cells.grouped else 2 * size
    usable = np.flatnonzero(((schedules > 0).sum(1) >= least_ages) & (len(cells.x) > size))
    if not len(usable):
        return fits
    observed = [Observed(cells, schedules[row]) for row in usable]
    start = np.stack([_starts(model, each) for each in observed])
    lower, upper = _bounds(model, cells)
    tries = len(lower)
    found = solve_batch(
        partial(evaluate, model, cells),
        np.repeat(schedules[usable], tries, axis=0),
        start.reshape(-1, size),
        *(np.tile(bound, (len(usable), 1)) for bound in (lower, upper)),
    )
    parameters = found.parameters.reshape(start.shape)
    ratio = parameters[:, :, 0] / np.array([each.total for each in observed])[:, None]
    kept = found.converged.reshape(ratio.shape) & (ratio >= C_RANGE[model][0]) & (ratio <= C_RANGE[model][1])
    rss = np.where(kept, found.rss.reshape(ratio.shape), np.inf)
    for at, row in enumerate(usable):
        ranked = [
            Fit(model, cells, schedules[row], parameters[at, i].copy(), lower[i], upper[i], float(rss[at, i]))
            for i in rss[at].argsort(kind="stable")[: 1 + RUNNERS_UP if model == "pk1" else 1]
            if kept[at, i]
        ]
        if ranked and _determined(ranked[0].jacobian, WORST_CONDITION[model]):
            fits[row] = replace(ranked[0], runners_up=tuple(ranked[1:]))
    return fits


def evaluate(model: str, cells: AgeCells, theta: Matrix) -> tuple[Matrix, Matrix]:
    """Fitted rates and their Jacobians for each row of parameters. Age groups get the curve's average."""
    c, own = theta[:, :1], theta[:, 1:]
    if not cells.grouped:
        curve = _curves(model, own)
        density = curve.density(cells.x)
        fitted = c * density
        return fitted, np.stack([density, *(fitted * score for score in curve.scores(cells.x))], axis=1)

    def average(own: Matrix) -> Matrix:
        return np.diff(_curves(model, own).cdf(cells.edges)) / cells.width

    density = average(own)
    lower, upper = np.full(own.shape, -np.inf), np.full(own.shape, np.inf)
    if model == "pk1":
        # The averages have a kink where m crosses an edge, so differences must stay on one side of it.
        cell = np.searchsorted(cells.edges[1:-1], own[:, 0], side="right")
        lower[:, 0], upper[:, 0] = cells.edges[cell], cells.edges[cell + 1]
    slopes = c[:, :, None] * _differences(average, own, 1e-6, lower, upper)
    return c * density, np.concatenate([density[:, None], slopes], axis=1)


def _curves(model: str, own: Matrix) -> Curve:
    return CURVES[model](*own.T[:, :, None])


def _summaries(model: str, probabilities: Vector, theta: Matrix) -> Matrix:
    curve = _curves(model, theta[:, 1:])
    return np.hstack([theta[:, :1], curve.mean, curve.variance, curve.quantile(probabilities)])


def _differences(
    function: Callable[[Matrix], Matrix],
    theta: Matrix,
    step: float,
    lower: Matrix | float = -np.inf,
    upper: Matrix | float = np.inf,
) -> Matrix:
    """Central differences that keep within bounds (rows × parameters × outputs)."""
    rows, size = theta.shape
    reach, own = step * np.maximum(np.abs(theta), 1), np.eye(size, dtype=bool)
    ends = np.stack([np.minimum(theta + reach, upper), np.maximum(theta - reach, lower)])
    values = function(np.where(own, ends[:, :, None], theta[:, None]).reshape(-1, size))
    above, below = values.reshape(2, rows, size, -1)
    return (above - below) / (ends[0] - ends[1])[:, :, None]


def _breaks(cells: AgeCells) -> Vector:
    """The ages at which PK-1's sum of squares is not smooth in m."""
    return cells.edges if cells.grouped else cells.x


def _bounds(model: str, cells: AgeCells) -> tuple[Matrix, Matrix]:
    """One row for each try."""
    tries = {"wald": 1, "pk1": len(_breaks(cells)) - 1, "gamma": len(GAMMA_SHAPES), "beta": len(BETA_SHAPES)}[
        model
    ]
    lower = np.tile([0.0, *BOUNDS[model][0]], (tries, 1))
    upper = np.tile([np.inf, *BOUNDS[model][1]], (tries, 1))
    if model == "pk1":
        lower[:, 1], upper[:, 1] = _breaks(cells)[:-1], _breaks(cells)[1:] - JUST_BELOW
    return lower, upper


def _starts(model: str, observed: Observed) -> Matrix:
    """Parameters that match the observed moments, in one row for each try."""
    c, mean, variance = observed.total, observed.mean, observed.variance
    if model == "wald":
        return np.array([[c, mean**3 / variance, mean]])
    if model == "gamma":
        scales = np.sqrt(variance / GAMMA_SHAPES)
        return np.column_stack(np.broadcast_arrays(c, GAMMA_SHAPES, scales, mean - GAMMA_SHAPES * scales))
    if model == "beta":
        standard = Beta(BETA_SHAPES[:, 0], BETA_SHAPES[:, 1], 0, 1)
        span = np.sqrt(variance / standard.variance)
        start = mean - span * standard.mean
        return np.column_stack([np.full(len(span), c), BETA_SHAPES, start, start + span])
    breaks = _breaks(observed.cells)
    m = (breaks[:-1] + breaks[1:]) / 2
    gap = observed.cells.x - m[:, None]
    spreads = (
        np.sqrt(divide((side * gap**2) @ observed.shares, side @ observed.shares, 0))
        for side in (gap <= 0, gap > 0)
    )
    return np.column_stack([np.full(len(m), c), m, *(np.maximum(each, 1) for each in spreads)])


def _determined(jacobian: Matrix, worst_condition: float) -> bool:
    unit = divide(jacobian, np.linalg.norm(jacobian, axis=1)[:, None], 0)
    eigenvalues = np.linalg.eigvalsh(unit @ unit.T)
    return bool(eigenvalues[0] * worst_condition > eigenvalues[-1])
