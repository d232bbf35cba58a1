"""Women with their birth histories. Dates are century-month codes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fertreport.data.dataset import Dataset
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.estimators.design import Design


@dataclass(frozen=True, eq=False)
class Births:
    """Live births, sorted by mother and then by date. `mother` is a row of the survey."""

    mother: Integers
    date: Integers
    female: Mask
    sex_known: Mask

    @cached_property
    def order(self) -> Integers:
        """1 for a mother's first birth. Twins follow one another."""
        position = np.arange(len(self.mother))
        starts = np.diff(self.mother, prepend=-1) != 0
        return position - np.maximum.accumulate(np.where(starts, position, 0)) + 1

    def of(self, women: Integers) -> tuple[Integers, Integers]:
        """The births of some women: their rows here, and each one's mother as a position in `women`."""
        first = np.searchsorted(self.mother, women.astype(self.mother.dtype))
        counts = np.searchsorted(self.mother, women.astype(self.mother.dtype), side="right") - first
        mother = np.repeat(np.arange(len(women)), counts)
        return np.arange(len(mother)) + (first - (np.cumsum(counts) - counts))[mother], mother


@dataclass(frozen=True, eq=False, kw_only=True)
class Survey(Dataset):
    """One entry for each woman. An optional column is None if the file lacks it, and NaN where she does.

    `all_women_factors` is empty unless only ever-married women were interviewed. Its keys are `by`
    columns, with "" for the total, and its values are plain multipliers.
    `calendar_offset` is the number of months to add to a date to make it Gregorian.
    `history_months` is how far back from the interview every birth is known, and None for whole lives.
    """

    design: Design
    interview: Integers
    born: Integers
    births: Births | None
    marriage: Vector | None = None
    cohabitation: Vector | None = None
    first_conception: Vector | None = None
    currently_married: Mask | None = None
    all_women_factors: Mapping[str, Vector] = field(default_factory=dict)
    calendar_offset: int = 0
    history_months: int | None = None

    def __len__(self) -> int:
        return len(self.born)

    @cached_property
    def age(self) -> Integers:
        """Completed years at the interview."""
        return (self.interview - self.born) // 12

    @cached_property
    def first_birth(self) -> Vector:
        dates = np.full(len(self), np.nan)
        if self.births is not None:
            first = self.births.order == 1
            dates[self.births.mother[first]] = self.births.date[first]
        return dates

    def all_women_factor(self, by: str) -> Vector | None:
        return self.all_women_factors.get(by, self.all_women_factors.get(""))
