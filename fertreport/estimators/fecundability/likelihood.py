"""The beta-geometric log-likelihood of many tables at once, with its analytic derivatives.

With hazard θ/(1 + s·t), D conceptions, d_t of them in month t and r_t women who pass it without conceiving,

    ℓ(θ, s) = D·log θ + Σ r_t·log(1 − θ/(1 + s·t)) − Σ d_t·log(1 + s·t).

Nothing in this form breaks down at s = 0. Each summand is smooth in log t for every θ and s, so a long table
is replaced by weights on a few Chebyshev nodes that give the same sums to rounding error.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import asinh, ceil, log, pi

import numpy as np

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector
from fertreport.estimators.fecundability.wait_tables import WaitTables

# Interpolation error is about exp(−this).
NODE_PRECISION = 36


@dataclass(frozen=True, eq=False)
class Likelihood:
    """`passed` (r) and `conceived` (d) have a row for each table and a column for each of `months`.

    The methods take one θ and one s for each row.
    """

    months: Vector
    conceptions: Vector
    passed: Matrix
    conceived: Matrix

    @classmethod
    def of(cls, tables: WaitTables) -> "Likelihood":
        width = tables.conceived.shape[1]
        months, spread, spread_before = _nodes(1 << (width - 1).bit_length())
        passed = tables.everyone @ spread_before[:width]
        return cls(months, tables.conceptions, passed, tables.conceived @ spread[:width])

    def __getitem__(self, rows: Integers | Mask | slice) -> "Likelihood":
        return Likelihood(self.months, self.conceptions[rows], self.passed[rows], self.conceived[rows])

    def value(self, theta: Vector, shape: Vector) -> Vector:
        decline = shape[:, None] * self.months
        passing = np.vecdot(self.passed, np.log1p(-theta[:, None] / (1 + decline)))
        return self.conceptions * np.log(theta) + passing - np.vecdot(self.conceived, np.log1p(decline))

    def in_theta(self, theta: Vector, shape: Vector) -> tuple[Vector, Vector]:
        """ℓ_θ and ℓ_θθ."""
        inverse = 1 / (shape[:, None] * self.months + (1 - theta)[:, None])
        terms = self.passed * inverse
        pull = self.conceptions / theta
        return pull - np.vecdot(self.passed, inverse), -pull / theta - np.vecdot(terms, inverse)

    def in_shape(self, theta: Vector, shape: Vector) -> tuple[Vector, Vector, Vector]:
        """ℓ_s, ℓ_ss and ℓ_θs."""
        decline = shape[:, None] * self.months
        room = decline + (1 - theta)[:, None]
        passing, risking = self.months / room, self.months / (1 + decline)
        # passing − risking is θ·risking/room. Subtracting would lose every digit after a very long wait.
        passed, conceived = self.passed / room, self.conceived * risking
        slope = theta * np.vecdot(passed, risking) - np.vecdot(self.conceived, risking)
        curve = np.vecdot(conceived, risking) - theta * np.vecdot(passed * risking, passing + risking)
        return slope, curve, np.vecdot(passed, passing)

    def best_theta(self, shape: Vector, start: Vector | None = None, steps: int = 3) -> Vector:
        """The θ that maximises ℓ at each s, by Newton's method on θ = D / Σ r_t/(1 − θ + s·t).

        That equation is linear at s = 0 and nearly so elsewhere, so very few steps are needed.
        """
        ceiling = self.conceptions / (self.conceptions + self.passed[:, 0])
        room = 1 + shape[:, None] * self.months
        theta = np.zeros(len(shape)) if start is None else start
        for _ in range(steps):
            inverse = 1 / (room - theta[:, None])
            terms = self.passed * inverse
            total, growth = np.vecdot(self.passed, inverse), np.vecdot(terms, inverse)
            theta = np.minimum((total + theta * growth) / (growth + total**2 / self.conceptions), ceiling)
        return theta


@lru_cache(maxsize=16)
def _nodes(width: int) -> tuple[Vector, Matrix, Matrix]:
    """Nodes; each month's weights on them; and those weights summed over the months before it."""
    half_span = log(max(width - 1, 2)) / 2
    # The summands' nearest singularity lies π from the real axis of log t. That sets the convergence rate.
    count = ceil(NODE_PRECISION / asinh(pi / half_span))
    if width <= count + 1:
        months, spread = np.arange(width, dtype=float), np.eye(width)
    else:
        angles = (np.arange(count) + 0.5) * pi / count
        months = np.concatenate([[0], np.exp(half_span * (1 + np.cos(angles)))])
        position = np.clip(np.log(np.arange(1, width)) / half_span - 1, -1, 1)
        degrees = np.arange(1, count)
        spread = np.zeros((width, count + 1))
        spread[0, 0] = 1
        spread[1:, 1:] = (
            1 + 2 * np.cos(np.outer(np.arccos(position), degrees)) @ np.cos(np.outer(degrees, angles))
        ) / count
    return months, spread, np.cumsum(spread, axis=0) - spread
