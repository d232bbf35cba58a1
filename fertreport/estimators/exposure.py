"""Births and woman-years by age: the one count under every rate. Dates are century-month codes."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from fertreport.estimators.arrays import Integers, Mask

# A few women have a birthday between listing and interview. They do not move the survey's age limit.
STRAY_SHARE = 0.002


def age_span(low: int, high: int) -> str:
    """The name of the completed years from `low` up to but not including `high`."""
    return str(low) if high == low + 1 else f"{low}-{high - 1}"


@dataclass(frozen=True)
class AgeGroups:
    """Adjoining groups of completed years: edges (15, 20, 25) are 15-19 and 20-24."""

    edges: tuple[int, ...]

    @classmethod
    def regular(cls, first: int, last: int, width: int) -> "AgeGroups":
        return cls(tuple(range(first, last + 2, width)))

    @classmethod
    def five_year(cls, first: int, last: int) -> "AgeGroups":
        """The last group is narrower if the ages do not divide by five."""
        return cls((*range(first, last + 1, 5), last + 1))

    def __len__(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(age_span(low, high) for low, high in pairwise(self.edges))

    @property
    def widths(self) -> Integers:
        return np.diff(self.edges)

    def index(self, years: Integers) -> Integers:
        """The group of each age, or −1 outside them all."""
        found = np.searchsorted(self.edges, years, side="right") - 1
        return np.where(found < len(self), found, -1)


@dataclass(frozen=True, eq=False)
class Window:
    """Each woman's months of observation, from `start` up to but not including `stop`."""

    start: Integers
    stop: Integers

    @classmethod
    def before(cls, interview: Integers, months: int, skip: int = 0, end: int | None = None) -> "Window":
        """Months skip + 1 to skip + months before each interview, or before the month that follows `end`.

        No woman is observed in or after the month of her interview.
        """
        stop = (interview if end is None else np.full_like(interview, end + 1)) - skip
        return cls(stop - months, np.minimum(stop, interview))

    def holds(self, mother: Integers, date: Integers) -> np.ndarray:
        return (date >= self.start[mother]) & (date < self.stop[mother])


@dataclass(frozen=True, eq=False)
class Coverage:
    """The age groups that a survey's women can have `reached` in a window, and those seen only in part."""

    reached: Mask
    cut_below: Mask
    cut_above: Mask

    @property
    def truncated(self) -> Mask:
        return self.cut_below | self.cut_above

    @classmethod
    def of(cls, born: Integers, interview: Integers, window: Window, ages: AgeGroups) -> "Coverage":
        age = (interview - born) // 12
        youngest, limit = 12 * age.min(), 12 * (np.quantile(age, 1 - STRAY_SHARE, method="higher") + 1)
        nearest, furthest = (interview - window.stop).min(), (interview - window.start).max()
        edges = 12 * np.array(ages.edges)
        reached = edges[:-1] < limit - nearest
        below, above = edges[:-1] < youngest - nearest, edges[1:] > limit - furthest
        return cls(reached, reached & below, reached & above)


def woman_years(born: Integers, window: Window, ages: AgeGroups) -> sparse.csr_array:
    """Years that each woman lived in each age group during her window (women × groups)."""
    youngest, oldest = window.start - born, window.stop - born
    women, months = [], []
    for low, high in pairwise(ages.edges):
        overlap = np.minimum(oldest, 12 * high) - np.maximum(youngest, 12 * low)
        women.append(np.flatnonzero(overlap > 0).astype(np.int32))
        months.append(overlap[women[-1]])
    starts = np.cumsum([0, *map(len, women)], dtype=np.int32)
    columns = (np.concatenate(months) / 12, np.concatenate(women), starts)
    return sparse.csc_array(columns, shape=(len(born), len(ages))).tocsr()


def tally(woman: Integers, group: Integers, women: int, groups: int) -> sparse.csr_array:
    """Events counted by woman and group (women × groups). Group −1 is left out."""
    kept = group >= 0
    cells = (woman[kept].astype(np.int32), group[kept].astype(np.int32))
    return sparse.csr_array((np.ones(kept.sum()), cells), shape=(women, groups))


def births_by_age(
    born: Integers, mother: Integers, date: Integers, window: Window, ages: AgeGroups
) -> sparse.csr_array:
    """Each woman's births during her window, by her age group at the birth (women × groups)."""
    inside = window.holds(mother, date)
    mother, date = mother[inside], date[inside]
    return tally(mother, ages.index((date - born[mother]) // 12), len(born), len(ages))
