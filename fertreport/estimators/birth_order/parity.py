"""Family size and the likeness of groups, from each order's total c and mean age (Pasupuleti, section 2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fertreport.estimators.arrays import Integers, Matrix, Vector, divide


@dataclass(frozen=True, eq=False)
class FamilySize:
    """With k orders, `ppr` is of orders 0 to k − 1, and `children` is of 0 to k − 1 and then k or more."""

    ppr: Vector
    children: Vector
    tfr: float


def family_size(c: ArrayLike, higher: float = 0) -> FamilySize:
    """`c` holds c_1 to c_k, and `higher` is the total of all later orders. Nothing is forced into [0, 1]."""
    reached = np.append(1.0, c)
    return FamilySize(
        ppr=divide(reached[1:], reached[:-1]),
        children=-np.diff(reached, append=0),
        tfr=float(reached[1:].sum() + higher),
    )


def family_size_gradients(c: Vector, gradients: Matrix) -> tuple[Matrix, Matrix]:
    """Derivatives of `ppr` and of `children`, given those of c (orders × variables)."""
    reached, moves = np.append(1.0, c), np.vstack([np.zeros(gradients.shape[1]), gradients])
    ppr = divide(moves[1:] - family_size(c).ppr[:, None] * moves[:-1], reached[:-1, None])
    return ppr, -np.diff(moves, axis=0, append=0)


@dataclass(frozen=True, eq=False)
class Dendrogram:
    """`leaves` are the groups in drawing order, at positions 0, 1, …, and `heights` the distances of joins.

    Each row of `distance` and `position` holds the four corners of one join's bracket.
    """

    leaves: Integers
    heights: Vector
    distance: Matrix
    position: Matrix


def single_linkage(features: Matrix) -> Dendrogram:
    """Joins groups (rows) by Euclidean distance, with each feature divided by its standard deviation."""
    from scipy.cluster.hierarchy import leaves_list, linkage

    spread = features.std(axis=0, ddof=1)
    # A feature that differs only by rounding must not be blown up to count as much as the others.
    varies = spread > 1e-9 * np.abs(features).max(axis=0)
    joins = linkage(divide(features - features.mean(axis=0), spread * varies, 0), "single")
    leaves, pairs = leaves_list(joins), joins[:, :2].astype(int)
    place = np.argsort(leaves).tolist()
    for first, second in pairs:
        place.append((place[first] + place[second]) / 2)
    heights = joins[:, 2]
    below = np.append(np.zeros(len(leaves)), heights)[pairs]
    distance = np.column_stack([below[:, 0], heights, heights, below[:, 1]])
    return Dendrogram(leaves, heights, distance, np.array(place)[pairs].repeat(2, axis=1))
