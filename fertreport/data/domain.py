"""Which records each row of the results describes."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Protocol, Self, runtime_checkable

import numpy as np

from fertreport.estimators.arrays import Integers, split_rows
from fertreport.estimators.design import Design
from fertreport.results.groups import TOTAL, Breakdown, Group, crossed_by
from fertreport.results.notes import Note


@dataclass(frozen=True, eq=False)
class Domain:
    """Some of the records, in rising order: those who meet `where`, or a group of any grouping."""

    group: Group
    rows: Integers

    def cut(self, records: Any) -> dict[str, Any]:
        """The domain's part of each field of a dataclass whose arrays all have an entry for each record."""
        return {field.name: self._part(getattr(records, field.name)) for field in fields(records)}

    def _part(self, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return value[self.rows]
        if isinstance(value, Design):
            # Every cluster stays, and those with none of these records count as zeros.
            return replace(value, weight=value.weight[self.rows], cluster=value.cluster[self.rows])
        if isinstance(value, Mapping):
            return {name: self._part(each) for name, each in value.items()}
        if type(value) is tuple:
            return tuple(map(self._part, value))
        return value.within(self) if isinstance(value, Divisible) else value


@runtime_checkable
class Divisible(Protocol):
    def within(self, domain: Domain) -> Self: ...


@dataclass(frozen=True, eq=False)
class Grouping(Breakdown):
    """Domains that share the records out between them. `codes` is each record's index into the names.

    `parts` names the groupings that were crossed to make it, if any were.
    """

    codes: Integers
    parts: tuple[str, ...] = ()

    @classmethod
    def whole(cls, records: int) -> "Grouping":
        return cls(TOTAL.by, "", (TOTAL.name,), np.zeros(records, np.int32))

    @cached_property
    def domains(self) -> dict[Group, Domain]:
        rows = split_rows(self.codes, len(self.names))
        return {group: Domain(group, own) for group, own in zip(self.groups, rows, strict=True)}

    @cached_property
    def rows(self) -> dict[Group, Integers]:
        return {group: domain.rows for group, domain in self.domains.items()}

    @property
    def made_of(self) -> tuple[str, ...]:
        return self.parts or (self.by,)

    def within(self, domain: Domain) -> "Grouping":
        """Of the domain's records alone, less the groups that have none of them."""
        used, codes = _renumbered(self.codes[domain.rows])
        return replace(self, names=tuple(self.names[at] for at in used), codes=codes)

    def crossed(self, other: "Grouping") -> "Grouping":
        """Every combination that holds a record."""
        width = len(other.names)
        used, codes = _renumbered(self.codes.astype(np.int64) * width + other.codes)
        return Grouping(
            crossed_by(self.by, other.by),
            Note("report.crossed", first=self.label, second=other.label),
            tuple(self.groups[at // width].crossed(other.groups[at % width]).name for at in used),
            codes,
            (*self.made_of, *other.made_of),
        )


def _renumbered(codes: Integers) -> tuple[Integers, Integers]:
    """The codes in use, and each record's index into them. Unlike `np.unique`, it sorts nothing."""
    used = np.bincount(codes) > 0
    return np.flatnonzero(used), (np.cumsum(used) - 1).astype(np.int32)[codes]
