"""A table of women and last year's births by age."""

from dataclasses import dataclass

from fertreport.data.dataset import Dataset
from fertreport.estimators.arrays import Integers, Vector
from fertreport.estimators.exposure import AgeGroups


@dataclass(frozen=True, eq=False, kw_only=True)
class Counts(Dataset):
    """One entry for each row. `age` indexes `ages`, and `stratum` indexes `population`.

    A table that gives no population is one stratum whose population is infinite.
    """

    ages: AgeGroups
    age: Integers
    women: Vector
    births: Vector
    daughters: Vector | None
    stratum: Integers
    population: Vector
