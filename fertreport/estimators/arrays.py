"""Array types, and the few helpers that every estimator needs."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

Vector = NDArray[np.floating[Any]]
Matrix = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def divide(top: ArrayLike, bottom: ArrayLike, empty: float = np.nan) -> Vector:
    """top / bottom, and `empty` where the bottom is zero."""
    top, bottom = np.broadcast_arrays(np.asarray(top, float), np.asarray(bottom, float))
    return np.divide(top, bottom, out=np.full(top.shape, empty, float), where=bottom != 0)


def normal_quantile(confidence: float) -> float:
    """How many standard errors a two-sided interval reaches on each side."""
    return float(ndtri(0.5 + confidence / 2))


def split_rows(codes: Integers, count: int) -> list[Integers]:
    """The rows that hold each code from 0 to count − 1, found in one pass."""
    order = np.argsort(codes, kind="stable")
    return list(np.split(order, np.cumsum(np.bincount(codes, minlength=count))[:-1]))
