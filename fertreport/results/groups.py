"""The names of regions and other groups, with no record of who is in them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fertreport.results.notes import Phrase


class Group(NamedTuple):
    by: str
    name: str

    def crossed(self, other: "Group") -> "Group":
        """Those who are in both."""
        return Group(crossed_by(self.by, other.by), f"{self.name} / {other.name}")


TOTAL = Group("", "Total")


def crossed_by(first: str, second: str) -> str:
    return f"{first}*{second}"


@dataclass(frozen=True, eq=False)
class Breakdown:
    """A `by` column or a characteristic: its label for readers, and its groups' names."""

    by: str
    label: Phrase
    names: tuple[str, ...]

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return tuple(Group(self.by, name) for name in self.names)
