"""Estimates as the rows of `results.csv`. Reports take every estimate from here."""

from collections.abc import Iterable, Iterator
from math import nan
from typing import NamedTuple

from fertreport.data.groups import Group
from fertreport.estimators.arrays import normal_quantile

FEW = "few-cases"
TOO_FEW = "too-few-cases"
INCOMPLETE = "incomplete"
NO_EXPOSURE = "no-exposure"
ONE_CLUSTER = "one-cluster"
TRUNCATED = "truncated"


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


def size_flags(n: float, limits: tuple[int, int]) -> tuple[str, ...]:
    return (TOO_FEW,) if n < limits[0] else (FEW,) if n < limits[1] else ()


def total_flags(parts: Iterable[Iterable[str]]) -> tuple[str, ...]:
    """A total takes the gravest size flag among its parts."""
    flags = {flag for part in parts for flag in part}
    return (TOO_FEW,) if TOO_FEW in flags else (FEW,) if FEW in flags else ()


class Recorder:
    """Collects one group's rows for one analysis."""

    def __init__(self, analysis: str, group: Group, confidence: float) -> None:
        self.rows: list[Estimate] = []
        self._prefix = (analysis, *group)
        self._quantile = normal_quantile(confidence)

    def add(
        self,
        measure: str,
        term: str,
        method: str,
        estimate: float,
        se: float = nan,
        *,
        interval: tuple[float, float] | None = None,
        scenario: str = "",
        n: float = nan,
        flags: Iterable[str] = (),
    ) -> None:
        """Without `interval`, a row that has an SE gets the normal one."""
        lower, upper = interval or (estimate - self._quantile * se, estimate + self._quantile * se)
        key = Key(*self._prefix, scenario, measure, term, method)
        numbers = float(estimate), float(se), float(lower), float(upper), float(n)
        self.rows.append(Estimate(key, *numbers, tuple(dict.fromkeys(flags))))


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

    def get(self, group: Group, measure: str, term: str, method: str, scenario: str = "") -> Estimate | None:
        return self._groups.get(group, {}).get((scenario, measure, term, method))
