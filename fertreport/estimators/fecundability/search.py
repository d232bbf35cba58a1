"""Searches of the beta-geometric likelihood: its highest point, and how far θ can go from there.

The likelihood is concave in θ but can have two peaks in s, one of them at s = 0. So every search starts from
a scan of s, and follows every peak that the scan shows.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fertreport.estimators.arrays import Integers, Matrix, Vector
from fertreport.estimators.fecundability.likelihood import Likelihood

SHAPES = np.concatenate([[0], np.geomspace(4e-4, 10, 13), [100, 1e8]])
# The scan reaches down to a shape at which the hazard falls by this share over a typical wait.
LEAST_DECLINE = 0.02
MOST_STEPS = 100
# Newton's method squares its error, so a relative step this small leaves next to none.
LAST_STEP = 1e-6
# A gain over the geometric model of less than this, for each conception, is rounding noise.
NO_GAIN = 1e-12


@dataclass(frozen=True, eq=False)
class Scan:
    """The best θ at each of `shapes` (tables × shapes). `stacked` has a row for each such pair."""

    shapes: Vector
    stacked: Likelihood
    shape: Vector
    theta: Matrix

    @classmethod
    def of(cls, likelihood: Likelihood) -> "Scan":
        shapes = _shapes_for(likelihood)
        table, at = np.divmod(np.arange(len(likelihood.conceptions) * len(shapes)), len(shapes))
        stacked, shape = likelihood[table], shapes[at]
        return cls(shapes, stacked, shape, stacked.best_theta(shape).reshape(-1, len(shapes)))


def _shapes_for(likelihood: Likelihood) -> Vector:
    """`SHAPES`, continued downward if waits are so long that two peaks could hide below its first step."""
    log_typical_wait = (likelihood.conceived @ np.log1p(likelihood.months) / likelihood.conceptions).max()
    step = np.log(SHAPES[2] / SHAPES[1])
    more = np.ceil((log_typical_wait + np.log(SHAPES[1] / LEAST_DECLINE)) / step)
    return np.insert(SHAPES, 1, SHAPES[1] * np.exp(-step * np.arange(more, 0, -1)))


def highest_point(likelihood: Likelihood, scan: Scan, geometric: Vector) -> tuple[Vector, Vector, Vector]:
    """θ, s and ℓ at the maximum, given ℓ of the geometric fit. Where that is the maximum, s is exactly 0."""
    slope = scan.stacked.in_shape(scan.theta.ravel(), scan.shape)[0].reshape(scan.theta.shape)
    table, at = np.nonzero((slope[:, :-1] > 0) & (slope[:, 1:] <= 0))
    best = scan.theta[:, 0].copy(), np.zeros(len(geometric)), geometric.copy()
    if not len(table):
        return best
    peaks, theta = likelihood[table], scan.theta[table, at]

    def profile(rows: Integers, shape: Vector) -> tuple[Vector, Vector]:
        part = peaks if len(rows) == len(table) else peaks[rows]
        theta[rows] = here = part.best_theta(shape, theta[rows], steps=2)
        theta_slope, theta_curve = part.in_theta(here, shape)
        shape_slope, shape_curve, cross = part.in_shape(here, shape)
        return shape_slope - cross * theta_slope / theta_curve, shape_curve - cross**2 / theta_curve

    low, high = scan.shapes[at], scan.shapes[at + 1]
    rise, fall = slope[table, at], slope[table, at + 1]
    start = low + (np.minimum(high, 4 * low + scan.shapes[1]) - low) * rise / (rise - 2 * fall)
    shape = _falling_root(profile, start, low, high)
    theta = peaks.best_theta(shape, theta, steps=1)
    value = peaks.value(theta, shape)
    better = np.flatnonzero(value > geometric[table] + NO_GAIN * peaks.conceptions)
    # Where a table has two peaks, the higher is written last.
    better = better[np.argsort(value[better])]
    for whole, found in zip(best, (theta, shape, value), strict=True):
        whole[table[better]] = found[better]
    return best


def profile_limits(
    likelihood: Likelihood, scan: Scan, theta: Vector, shape: Vector, floor: Vector
) -> tuple[Vector, Vector]:
    """The least and the greatest θ at which some s keeps ℓ at `floor` or above. θ and s are the maximum."""
    scanned = scan.theta.ravel()
    height = scan.stacked.value(scanned, scan.shape).reshape(scan.theta.shape) - floor[:, None]
    curve = scan.stacked.in_theta(scanned, scan.shape)[1].reshape(height.shape)
    reach = np.sqrt(2 * np.maximum(height, 0) / -curve) / (scan.theta * (1 - scan.theta))
    centre = np.log(scan.theta / (1 - scan.theta))
    limits = []
    for side in (-1, 1):
        guess = np.where(height > 0, side * centre + reach, -np.inf)
        padded = np.pad(guess, ((0, 0), (1, 1)), constant_values=-np.inf)
        table, at = np.nonzero((guess > padded[:, :-2]) & (guess >= padded[:, 2:]))
        # A narrow peak can lie between two scanned shapes.
        above = np.searchsorted(scan.shapes, shape).clip(1, len(scan.shapes) - 1)
        rows = np.arange(len(theta))
        missed = np.flatnonzero((height[rows, above] <= 0) & (height[rows, above - 1] <= 0))
        start_theta = np.concatenate([scan.theta[table, at], theta[missed]])
        start_shape = np.concatenate([scan.shapes[at], shape[missed]])
        table = np.concatenate([table, missed])
        found = _walk_out(likelihood[table], start_theta, start_shape, floor[table], side)
        limit = side * theta
        np.maximum.at(limit, table, side * found)
        limits.append(side * limit)
    return limits[0], limits[1]


def _walk_out(likelihood: Likelihood, theta: Vector, shape: Vector, floor: Vector, side: int) -> Vector:
    """From a point above the floor, move θ out to the floor and then s to its best, until θ stops moving."""
    rows = np.arange(len(theta))
    for _ in range(MOST_STEPS):
        part, before = likelihood[rows], theta[rows]
        theta[rows] = after = _theta_at_floor(part, before, shape[rows], floor[rows], side)
        moved = side * (after - before) > LAST_STEP * before
        rows, part = rows[moved], part[moved]
        if not len(rows):
            break
        shape[rows] = proposed = _best_shape(part, theta[rows], shape[rows])
        rows = rows[part.value(theta[rows], proposed) > floor[rows]]
    return theta


def _theta_at_floor(likelihood: Likelihood, theta: Vector, shape: Vector, floor: Vector, side: int) -> Vector:
    def excess(rows: Integers, at: Vector) -> tuple[Vector, Vector]:
        part = likelihood[rows]
        return side * (part.value(at, shape[rows]) - floor[rows]), side * part.in_theta(at, shape[rows])[0]

    slope, curve = likelihood.in_theta(theta, shape)
    height = np.maximum(likelihood.value(theta, shape) - floor, 0)
    step = (slope + side * np.sqrt(slope**2 - 2 * curve * height)) / -curve
    start = np.clip(theta + step, theta / 4, (theta + 3) / 4)
    low, high = (theta, np.full(len(theta), 1 - 1e-15)) if side > 0 else (theta * 1e-15, theta)
    return _falling_root(excess, start, low, high)


def _best_shape(likelihood: Likelihood, theta: Vector, shape: Vector) -> Vector:
    def slope(rows: Integers, at: Vector) -> tuple[Vector, Vector]:
        return likelihood[rows].in_shape(theta[rows], at)[:2]

    return _falling_root(slope, shape, np.zeros(len(shape)), np.full(len(shape), SHAPES[-1]))


def _falling_root(
    function: Callable[[Integers, Vector], tuple[Vector, Vector]], start: Vector, low: Vector, high: Vector
) -> Vector:
    """Where each row's function falls through zero, or 0 if it is negative there.

    `function` gives values and slopes for the rows still moving. Newton's steps are kept inside the bracket.
    """
    root, rows, at = start.copy(), np.arange(len(start)), start
    for _ in range(MOST_STEPS):
        value, slope = function(rows, at)
        low, high = np.where(value >= 0, at, low), np.where(value <= 0, at, high)
        falling = slope < 0
        newton = np.maximum(at - value / np.where(falling, slope, -1), 0)
        # Only the edge at 0 may be tried outright; other ends of the bracket have been seen already.
        trusted = falling & (newton >= low) & (newton <= high) & ((newton < high) | (newton == at))
        after = np.where(trusted, newton, np.minimum((low + high) / 2, 4 * at + SHAPES[1]))
        root[rows] = after
        moving = np.abs(after - at) > np.where(trusted, LAST_STEP, LAST_STEP**2) * at + 1e-15
        if not moving.any():
            break
        rows, at, low, high = rows[moving], after[moving], low[moving], high[moving]
    return root
