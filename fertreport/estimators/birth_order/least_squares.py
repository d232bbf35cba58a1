"""Levenberg-Marquardt within bounds, for many small problems at once.

PK-1 needs a fit in each of some 40 intervals for every order of every group. SciPy solves one problem in
a call, and at this size nearly all its time would go on the calls.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fertreport.estimators.arrays import Mask, Matrix, Vector

# Parameters (problems × p) → fitted values (problems × n) and their Jacobians (problems × p × n).
Model = Callable[[Matrix], tuple[Matrix, Matrix]]

# A problem is solved when a full Gauss-Newton step would remove less than this share of its sum of squares.
TOLERANCE = 5e-15
# The same share for a problem that no step improves, which has met the limit of floating point.
STALLED_TOLERANCE = 1e-10
MOST_STEPS = 400
MOST_DAMPING = 1e8


@dataclass(frozen=True, eq=False)
class Solutions:
    parameters: Matrix
    rss: Vector
    converged: Mask


def solve_batch(model: Model, y: Matrix, start: Matrix, lower: Matrix, upper: Matrix) -> Solutions:
    """Minimise each row's Σ(y − fitted)². No row's answer depends on the other rows."""
    theta = np.clip(start, lower, upper)
    found = Solutions(theta.copy(), np.full(len(y), np.inf), np.zeros(len(y), bool))
    rows, identity = np.arange(len(y)), np.eye(theta.shape[1])
    damping, exact = np.full(len(y), 1e-2), 1e-24 * (y * y).sum(1)
    rss, slope, normal = _evaluate(model, theta, y)
    for _ in range(MOST_STEPS):
        # A parameter that presses on its bound takes no part in the step.
        free = ~(((theta <= lower) & (slope < 0)) | ((theta >= upper) & (slope > 0)))
        scale = free / np.sqrt(np.einsum("kii->ki", normal) + 1e-200)
        matrix, pull = normal * scale[:, :, None] * scale[:, None, :], slope * scale
        gain = (pull * _solve(matrix + 1e-13 * identity, pull)).sum(1)
        stalled = damping > MOST_DAMPING
        solved = gain <= np.where(stalled, STALLED_TOLERANCE, TOLERANCE) * rss + exact
        found.parameters[rows], found.rss[rows], found.converged[rows] = theta, rss, solved
        going = ~(solved | stalled)
        if not going.any():
            break

        step = _solve(matrix + damping[:, None, None] * identity, pull) * scale
        rows, y, theta, step, lower, upper, damping, exact, rss, slope, normal = (
            each[going] for each in (rows, y, theta, step, lower, upper, damping, exact, rss, slope, normal)
        )
        trial = np.clip(theta + step, lower, upper)
        step = trial - theta
        promised = (step * (2 * slope - (normal @ step[:, :, None])[:, :, 0])).sum(1)
        new_rss, new_slope, new_normal = _evaluate(model, trial, y)
        better = new_rss < rss
        # Nielsen's rule: damp less when the fall was as promised, and more when the step overshot.
        kept = np.clip((rss - new_rss) / np.maximum(promised, 1e-200), 0, 1)
        damping = np.maximum(damping * np.where(better, np.maximum(1 - (2 * kept - 1) ** 3, 0.1), 8), 1e-12)
        for old, new in ((theta, trial), (rss, new_rss), (slope, new_slope), (normal, new_normal)):
            old[better] = new[better]
    return found


def _evaluate(model: Model, theta: Matrix, y: Matrix) -> tuple[Vector, Matrix, Matrix]:
    """The sum of squares, J′r and J′J."""
    fitted, jacobian = model(theta)
    residual = y - fitted
    slope = (jacobian @ residual[:, :, None])[:, :, 0]
    return (residual * residual).sum(1), slope, jacobian @ jacobian.transpose(0, 2, 1)


def _solve(matrices: Matrix, vectors: Matrix) -> Matrix:
    return np.linalg.solve(matrices, vectors[:, :, None])[:, :, 0]
