"""What every kind of input has in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from fertreport.data.domain import Domain, Grouping
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.results.about import About
from fertreport.results.groups import Group


@dataclass(frozen=True, eq=False, kw_only=True)
class Dataset:
    """`groupings` starts with the whole sample, and goes on with each `by` column.

    `characteristics` are the background rows of the standard tables. They get no reports of their own.
    `meets` marks the records that meet an analysis's own condition, under that analysis's name.
    `indicators` has the values of each of the office's own, and NaN outside its denominator.
    `sources` holds the opened files by role, for R to be given raw columns where it cannot open them.
    """

    about: About
    groupings: tuple[Grouping, ...]
    characteristics: tuple[Grouping, ...] = ()
    meets: Mapping[str, Mask] = field(default_factory=dict)
    indicators: Mapping[str, Vector] = field(default_factory=dict)
    sources: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def all_groupings(self) -> tuple[Grouping, ...]:
        """The groupings, the characteristics, and each characteristic within each `by` column."""
        within = [
            outer.crossed(inner)
            for outer in self.groupings[1:]
            for inner in self.characteristics
            if not set(inner.made_of) & set(outer.made_of)
        ]
        distinct: dict[str, Grouping] = {}
        for grouping in (*self.groupings, *self.characteristics, *within):
            distinct.setdefault(grouping.by, grouping)
        return tuple(distinct.values())

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return tuple(group for grouping in self.groupings for group in grouping.groups)

    def grouping(self, by: str) -> Grouping:
        return next(grouping for grouping in self.all_groupings if grouping.by == by)

    def domain(self, group: Group) -> Domain:
        return self.grouping(group.by).domains[group]

    def rows(self, group: Group) -> Integers:
        return self.domain(group).rows

    def within(self, domain: Domain) -> Self:
        """The same data, with the domain's records as its whole sample."""
        return replace(self, **domain.cut(self))
