"""Which births a woman wanted, judged by her ideal number of children.

Lightbourne's wanted fertility, as in Croft, Marshall, Allen and others, "Guide to DHS Statistics".
"""

import numpy as np

from fertreport.estimators.arrays import Integers, Vector

GESTATION_MONTHS = 9


def living_at_conception(mother: Integers, date: Integers, last_alive: Vector, chosen: Integers) -> Integers:
    """For the `chosen` births, how many older children were alive nine months before.

    Births are sorted by mother and date. `last_alive` is the month of a child's death, or infinite.
    As in DHS reports, a twin counts as older than the twin born next.
    """
    living, open_cases = np.zeros(len(chosen), int), np.arange(len(chosen))
    for back in range(1, len(mother)):
        birth = chosen[open_cases]
        open_cases = open_cases[(birth >= back) & (mother[birth - back] == mother[birth])]
        if not len(open_cases):
            break
        birth = chosen[open_cases]
        living[open_cases] += last_alive[birth - back] >= date[birth] - GESTATION_MONTHS
    return living
