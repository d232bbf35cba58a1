"""What every kind of input has in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from fertreport.data.groups import Group, Grouping
from fertreport.estimators.arrays import Integers


@dataclass(frozen=True)
class About:
    """What a report says about its data.

    `facts` are (label, text) pairs for the appendix. `notes` and `set_aside` (records, by reason) are
    also shown on the terminal.
    """

    files: tuple[Path, ...]
    facts: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()
    set_aside: Mapping[str, int] = field(default_factory=dict)
    fieldwork: str = ""

    @property
    def cautions(self) -> list[str]:
        return [*(f"Set aside {count:,}: {reason}." for reason, count in self.set_aside.items()), *self.notes]

    @property
    def sentences(self) -> list[str]:
        facts = " ".join(f"{label}: {text}." for label, text in self.facts)
        return [f"Read {self.files[0].name}. {facts}", *self.cautions]


@dataclass(frozen=True, eq=False, kw_only=True)
class Dataset:
    """`groupings` starts with the whole sample, and goes on with each `by` column."""

    about: About
    groupings: tuple[Grouping, ...]

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return tuple(group for grouping in self.groupings for group in grouping.groups)

    def grouping(self, by: str) -> Grouping:
        return next(grouping for grouping in self.groupings if grouping.by == by)

    def rows(self, group: Group) -> Integers:
        return self.grouping(group.by).rows[group]
