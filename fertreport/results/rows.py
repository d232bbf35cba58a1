"""Estimates as the rows of `results.csv`. Reports take every estimate from here."""

from collections.abc import Iterable, Iterator
from math import nan
from typing import NamedTuple

from fertreport.results.groups import Group
from fertreport.results.measure import Measure

FEW = "few-cases"
TOO_FEW = "too-few-cases"
FEW_CLUSTERS = "few-clusters"
INCOMPLETE = "incomplete"
NO_EXPOSURE = "no-exposure"
ONE_CLUSTER = "one-cluster"
TRUNCATED = "truncated"


# Of a row that is only compared or written out, and never printed in a table.
UNDECLARED = Measure("", "", ())


class Key(NamedTuple):
    analysis: str
    by: str
    group: str
    scenario: str
    measure: str
    term: str
    method: str


class Estimate(NamedTuple):
    """NaN is an empty cell. `n` is the unweighted base: women, or woman-years for rates."""

    key: Key
    estimate: float
    se: float = nan
    lower: float = nan
    upper: float = nan
    n: float = nan
    flags: tuple[str, ...] = ()
    measure: Measure = UNDECLARED


class Results:
    """One analysis's rows, found by group and name."""

    def __init__(self, rows: Iterable[Estimate]) -> None:
        self._groups: dict[Group, dict[tuple[str, ...], Estimate]] = {}
        for row in rows:
            of_group = self._groups.setdefault(Group(row.key.by, row.key.group), {})
            if of_group.setdefault(row.key[3:], row) is not row:
                raise AssertionError(f"two estimates share the key {row.key}")

    def __iter__(self) -> Iterator[Estimate]:
        return (row for rows in self._groups.values() for row in rows.values())

    def __contains__(self, group: Group) -> bool:
        return group in self._groups

    def of(self, group: Group) -> list[Estimate]:
        return list(self._groups.get(group, {}).values())

    def get(
        self, group: Group, measure: Measure, term: str = "", method: str | None = None, scenario: str = ""
    ) -> Estimate | None:
        """None if this group has no such row."""
        return self._groups.get(group, {}).get((scenario, measure.name, term, measure.method(method)))
