"""Array types, and the few helpers that every estimator needs."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.special import ndtri

Vector = NDArray[np.floating[Any]]
Matrix = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def divide(top: ArrayLike, bottom: ArrayLike, empty: float = np.nan) -> Vector:
    """top / bottom, and `empty` where the bottom is zero."""
    top, bottom = np.asarray(top, float), np.asarray(bottom, float)
    quotient = np.full(np.broadcast(top, bottom).shape, empty, float)
    return np.divide(top, bottom, out=quotient, where=bottom != 0)


def normal_quantile(confidence: float) -> float:
    """How many standard errors a two-sided interval reaches on each side."""
    return float(ndtri(0.5 + confidence / 2))


def split_rows(codes: Integers, count: int) -> list[Integers]:
    """The rows that hold each code from 0 to count − 1, found in one pass."""
    order = np.argsort(codes, kind="stable")
    return list(np.split(order, np.cumsum(np.bincount(codes, minlength=count))[:-1]))


def renumber(keys: Integers) -> tuple[Integers, Integers]:
    """The distinct keys in order, and each one's place among them. Keys that lie close need no sorting."""
    if keys.max(initial=0) > 16 * len(keys):
        return np.unique(keys, return_inverse=True)
    used = np.zeros(keys.max(initial=0) + 1, bool)
    used[keys] = True
    distinct, places = np.flatnonzero(used), np.empty(len(used), np.int32)
    places[distinct] = np.arange(len(distinct))
    return distinct, places[keys]


def entry_rows(values: sparse.csr_array) -> Integers:
    """The row of each value that a sparse matrix holds."""
    return values.tocoo(copy=False).row


def sparse_column(values: Vector | Integers | Mask) -> sparse.csr_array:
    held = values != 0
    starts = np.append(0, np.cumsum(held)).astype(np.int32)
    return sparse.csr_array(
        (values[held].astype(float), np.zeros(starts[-1], np.int32), starts), (len(values), 1)
    )
