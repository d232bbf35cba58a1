"""A female life table, for the net reproduction rate."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Vector
from fertreport.estimators.exposure import AgeGroups


@dataclass(frozen=True, eq=False)
class LifeTable:
    """`lived` is L_x/l_0 for the rows that start at `ages`."""

    path: Path
    ages: Integers
    lived: Vector

    def years_lived(self, groups: AgeGroups) -> Vector:
        if lacking := [edge for edge in groups.edges if edge not in self.ages]:
            raise InputError(
                self.path.name,
                f"no row starts at age {lacking[0]}, where an age group of the rates starts or ends.",
                "Use a life table by single years, or one with the same age groups as the rates.",
            )
        inside = [(self.ages >= low) & (self.ages < high) for low, high in pairwise(groups.edges)]
        return np.array([self.lived[rows].sum() for rows in inside])
