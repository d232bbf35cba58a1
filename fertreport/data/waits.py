"""A table of waits to conception."""

from dataclasses import dataclass

from fertreport.data.dataset import Dataset
from fertreport.data.reading import Reading
from fertreport.estimators.arrays import Integers, Mask, Vector


@dataclass(frozen=True, eq=False, kw_only=True)
class Waits(Dataset):
    """One entry for each row, which stands for `count` women.

    `wait` is the number of months without conception: all of them, or where `censored`, those seen so far.
    `age_at_marriage` is None if the table lacks it, NaN where a row does, and the lowest age of a range.
    `in_cycles` says that the table counted cycles from 1, as its report will.
    """

    wait: Integers
    censored: Mask
    count: Vector
    age_at_marriage: Vector | None
    in_cycles: bool
    reading: Reading | None = None
