"""What every kind of input has in common."""

from dataclasses import dataclass
from functools import cached_property

from fertreport.data.domain import Grouping
from fertreport.estimators.arrays import Integers
from fertreport.results.about import About
from fertreport.results.groups import Group


@dataclass(frozen=True, eq=False, kw_only=True)
class Dataset:
    """`groupings` starts with the whole sample, and goes on with each `by` column.

    `characteristics` are the background rows of the standard tables. They get no reports of their own.
    """

    about: About
    groupings: tuple[Grouping, ...]
    characteristics: tuple[Grouping, ...] = ()

    @cached_property
    def all_groupings(self) -> tuple[Grouping, ...]:
        """The groupings, the characteristics, and each characteristic within each `by` column."""
        within = [
            outer.crossed(inner)
            for outer in self.groupings[1:]
            for inner in self.characteristics
            if inner.by not in outer.by.split("*")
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

    def rows(self, group: Group) -> Integers:
        return self.grouping(group.by).rows[group]
