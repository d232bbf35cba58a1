"""Indices of preference for final digits in reported ages.

Whipple's and Myers' indices were made for censuses. Here their ranges are fitted to the ages that a survey
of women covers.
"""

import numpy as np

from fertreport.estimators.arrays import Integers, Vector, divide

FIRST_AGE, LAST_AGE = 15, 49
# A five-year band with less than this share of the fullest one holds strays, and was not surveyed.
LEAST_SHARE_OF_BAND = 0.05


def covered_ages(age: Integers, women: Vector) -> range:
    """The whole five-year bands from 15 to 49 that a sample covers. `women` counts each entry of `age`."""
    inside = (age >= FIRST_AGE) & (age <= LAST_AGE)
    bands = np.bincount((age[inside] - FIRST_AGE) // 5, women[inside], minlength=1)
    covered = np.flatnonzero(bands > LEAST_SHARE_OF_BAND * bands.max())
    if not covered.size:
        return range(0)
    return range(FIRST_AGE + 5 * int(covered[0]), FIRST_AGE + 5 * int(covered[-1]) + 5)


def whipple_ages(covered: range) -> range:
    """Runs of five ages, each centred on one that ends in 0 or 5, so that a steady slope cancels."""
    return range(covered.start + 3, covered.stop - 2)


def myers_ages(covered: range) -> range:
    """The ages that ten runs of whole decades reach, when each starts a year after the last."""
    decades = (len(covered) - 9) // 10
    return range(covered.start, covered.start + 10 * decades + 9) if decades > 0 else range(0)


def myers_index(women: Vector) -> float:
    """Half the summed distance of each final digit's blended share from 10%: 0 for none, 90 at most.

    `women` has one entry for each of `myers_ages`. Blending counts an age once for each run that holds it.
    """
    position = np.arange(len(women))
    runs = np.minimum(np.minimum(position + 1, len(women) - position), 10)
    blended = np.bincount(position % 10, runs * women, 10)
    return float(np.abs(100 * divide(blended, blended.sum()) - 10).sum() / 2)
