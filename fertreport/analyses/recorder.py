"""Makes an analysis's rows, with their limits and flags."""

from collections.abc import Iterable
from math import nan

import numpy as np

from fertreport.estimators.arrays import Vector, normal_quantile
from fertreport.estimators.exposure import AgeGroups
from fertreport.results.groups import Group
from fertreport.results.measure import Measure
from fertreport.results.rows import FEW, TOO_FEW, Estimate, Key


def size_flags(n: float, limits: tuple[int, int]) -> tuple[str, ...]:
    return (TOO_FEW,) if n < limits[0] else (FEW,) if n < limits[1] else ()


def total_flags(parts: Iterable[Iterable[str]]) -> tuple[str, ...]:
    """A total takes the gravest size flag among its parts."""
    flags = {flag for part in parts for flag in part}
    return (TOO_FEW,) if TOO_FEW in flags else (FEW,) if FEW in flags else ()


def total_size_flags(years: Vector, ages: AgeGroups, limits: tuple[int, int]) -> tuple[str, ...]:
    """Any small part puts a total in parentheses. Only a small five-year band withholds it.

    A single year weighs a fifth as much in the total, and the last one is thin in any survey.
    """
    starts = np.array(ages.edges[:-1])
    bands = np.bincount((starts - starts[0]) // 5, years)
    parts = [(FEW,) for each in years if each and size_flags(each, limits)]
    return total_flags([*parts, *(size_flags(band, limits) for band in bands if band)])


class Recorder:
    """Collects one group's rows for one analysis."""

    def __init__(self, analysis: str, group: Group, confidence: float) -> None:
        self.rows: list[Estimate] = []
        self._prefix = (analysis, *group)
        self._quantile = normal_quantile(confidence)

    def add(
        self,
        measure: Measure,
        estimate: float,
        se: float = nan,
        *,
        term: str = "",
        method: str | None = None,
        scenario: str = "",
        interval: tuple[float, float] | None = None,
        n: float = nan,
        flags: Iterable[str] = (),
    ) -> None:
        """Without `interval`, a row that has an SE gets the normal one."""
        lower, upper = interval or (estimate - self._quantile * se, estimate + self._quantile * se)
        key = Key(*self._prefix, scenario, measure.name, term, measure.method(method))
        numbers = float(estimate), float(se), float(lower), float(upper), float(n)
        self.rows.append(Estimate(key, *numbers, tuple(dict.fromkeys(flags)), measure))

    def add_untyped(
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
