"""Frequency tables of waits: the form in which every estimator of fecundability takes its samples."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fertreport.estimators.arrays import Integers, Mask, Matrix, Vector, divide

LONGEST_WAIT = 100_000


@dataclass(frozen=True, eq=False)
class WaitTables:
    """One row for each sample, and one column for each month from 0.

    `conceived[i, t]` counts the women with X = t, and `waiting[i, t]` those known only to have X ≥ t.
    `waiting` is None if nobody is censored.
    """

    conceived: Matrix
    waiting: Matrix | None = None

    @classmethod
    def of(
        cls, waits: ArrayLike, censored: ArrayLike | None = None, counts: ArrayLike | None = None
    ) -> "WaitTables":
        """From one sample of waits, or from a matrix that has a sample in each row."""
        waits = np.atleast_2d(waits)
        whole = waits.dtype.kind in "iu" or (waits == np.floor(waits)).all()
        if waits.ndim > 2 or not whole or waits.min(initial=0) < 0 or waits.max(initial=0) > LONGEST_WAIT:
            raise ValueError(
                f"waits must be whole numbers from 0 to {LONGEST_WAIT:,}, in one or two dimensions"
            )
        if counts is not None:
            counts = np.broadcast_to(np.asarray(counts, float), waits.shape)
            if not (np.isfinite(counts) & (counts >= 0)).all():
                raise ValueError("counts must be numbers from 0 up")
        marks = None if censored is None else np.broadcast_to(np.asarray(censored, bool), waits.shape)
        sample = np.arange(len(waits))[:, None]
        return cls.tally(sample, len(waits), waits.astype(np.int64, copy=False), marks, counts)

    @classmethod
    def tally(
        cls, sample: Integers, samples: int, waits: Integers, censored: Mask | None, counts: Vector | None
    ) -> "WaitTables":
        """In one pass, from each record's sample (0 to `samples` − 1), wait and count or weight."""
        width = int(waits.max(initial=0)) + 1
        kinds = 2 if censored is not None and censored.any() else 1
        cell = sample.astype(np.int64) * width + waits
        if censored is not None and kinds == 2:
            cell = cell + censored * (samples * width)
        weights = np.ones(cell.size) if counts is None else counts.ravel()
        tables = np.bincount(cell.ravel(), weights, kinds * samples * width).astype(float, copy=False)
        return cls(*tables.reshape(kinds, samples, width))

    def __len__(self) -> int:
        return len(self.conceived)

    def __getitem__(self, rows: slice | Integers) -> "WaitTables":
        return WaitTables(self.conceived[rows], None if self.waiting is None else self.waiting[rows])

    def scaled(self, factors: Vector) -> "WaitTables":
        column = factors[:, None]
        return WaitTables(self.conceived * column, None if self.waiting is None else self.waiting * column)

    @cached_property
    def months(self) -> Vector:
        return np.arange(self.conceived.shape[1], dtype=float)

    @cached_property
    def everyone(self) -> Matrix:
        return self.conceived if self.waiting is None else self.conceived + self.waiting

    @cached_property
    def women(self) -> Vector:
        return self.everyone.sum(axis=1)

    @cached_property
    def conceptions(self) -> Vector:
        return self.women if self.waiting is None else self.conceived.sum(axis=1)

    @cached_property
    def months_waited(self) -> Vector:
        """ΣX, with censored waits as far as they were seen."""
        return self.everyone @ self.months

    @cached_property
    def power_sums(self) -> Matrix:
        """ΣX⁰ to ΣX⁴ of the complete waits (powers × samples)."""
        return (self.conceived @ self.months[:, None] ** np.arange(5)).T

    @cached_property
    def at_risk(self) -> Matrix:
        """Women whose outcome in each month is known."""
        passed = np.zeros_like(self.conceived)
        passed[:, :-1] = np.cumsum(self.everyone[:, :0:-1], axis=1)[:, ::-1]
        return passed + self.conceived

    @cached_property
    def shares(self) -> Matrix:
        """The share conceiving in each month, by Kaplan and Meier's product where waits are censored."""
        hazard = divide(self.conceived, self.at_risk, 0)
        survival = np.ones_like(hazard)
        survival[:, 1:] = np.cumprod(1 - hazard[:, :-1], axis=1)
        return survival * hazard
