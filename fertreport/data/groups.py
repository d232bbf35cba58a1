"""Regions and other groups of records."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fertreport.estimators.arrays import Integers, split_rows


class Group(NamedTuple):
    by: str
    name: str


TOTAL = Group("", "Total")


@dataclass(frozen=True, eq=False)
class Grouping:
    """A `by` column: its label for readers, its groups' names, and each record's index into them."""

    by: str
    label: str
    names: tuple[str, ...]
    codes: Integers

    @classmethod
    def whole(cls, records: int) -> "Grouping":
        return cls(TOTAL.by, "", (TOTAL.name,), np.zeros(records, np.int32))

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return tuple(Group(self.by, name) for name in self.names)

    @cached_property
    def rows(self) -> dict[Group, Integers]:
        return dict(zip(self.groups, split_rows(self.codes, len(self.names)), strict=True))
