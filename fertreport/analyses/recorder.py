"""Makes an analysis's rows, with their limits and flags."""

from collections.abc import Callable, Iterable
from functools import partial
from math import isnan, nan
from typing import Any, Literal

import numpy as np

from fertreport.estimators.arrays import Vector, normal_quantile
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.intervals import (
    ROUNDING,
    Limits,
    Support,
    all_or_none_limits,
    log_limits,
    logit_limits,
    no_event_limits,
    plain_limits,
    t_quantile,
)
from fertreport.results.groups import Group
from fertreport.results.measure import Interval, Measure
from fertreport.results.rows import FEW, FEW_CLUSTERS, NO_EXPOSURE, ONE_CLUSTER, TOO_FEW, Estimate, Key

LATE_AGE = 45


def size_flags(n: float, limits: tuple[int, int]) -> tuple[str, ...]:
    return (TOO_FEW,) if n < limits[0] else (FEW,) if n < limits[1] else ()


def estimate_flags(
    estimate: float, se: float, n: float = 0, limits: tuple[int, int] = (0, 0)
) -> tuple[str, ...]:
    """Those of a design-based ratio, whose unweighted base is `n`."""
    if isnan(estimate):
        return (NO_EXPOSURE,)
    return (*size_flags(n, limits), ONE_CLUSTER) if isnan(se) else size_flags(n, limits)


def total_flags(parts: Iterable[Iterable[str]]) -> tuple[str, ...]:
    """A total takes the gravest size flag among its parts."""
    flags = {flag for part in parts for flag in part}
    return (TOO_FEW,) if TOO_FEW in flags else (FEW,) if FEW in flags else ()


def total_size_flags(
    years: Vector, ages: AgeGroups, limits: tuple[int, int], in_window: bool = False
) -> tuple[str, ...]:
    """Any small part puts a total in parentheses. Only a small five-year band withholds it.

    A single year weighs a fifth as much in the total, and the last one is thin in any survey. So is the band
    from 45 `in_window`, which few women have lived through, and it adds little: a fifth of the limit will do.
    """
    starts = np.array(ages.edges[:-1])
    bands = np.round(12 * np.bincount((starts - starts[0]) // 5, years)) / 12
    is_late = in_window & (starts[0] + 5 * np.arange(len(bands)) >= LATE_AGE)
    if ((bands > 0) & (np.where(is_late, 5 * bands, bands) < limits[0])).any():
        return (TOO_FEW,)
    return (FEW,) if ((years > 0) & (years < limits[1])).any() else ()


class Recorder:
    """Collects one group's rows for one analysis. `intervals` and `least_clusters` are the study's."""

    def __init__(
        self,
        analysis: str,
        group: Group,
        confidence: float,
        intervals: Literal["design", "normal"] = "design",
        least_clusters: int = 10,
    ) -> None:
        self.rows: list[Estimate] = []
        self._prefix = (analysis, *group)
        self._confidence = confidence
        self._quantile = normal_quantile(confidence)
        self._by_design = intervals == "design"
        self._least_clusters = least_clusters

    def add(
        self,
        measure: Measure,
        estimate: float,
        se: float = nan,
        *,
        term: str = "",
        method: str | None = None,
        scenario: str = "",
        interval: Limits | None = None,
        support: Support | None = None,
        n: float = nan,
        span: float = 1,
        flags: Iterable[str] = (),
    ) -> None:
        """A design-based row names its `support`, and gets the limits that its measure declares.

        Without that, or an `interval` of its own, a row that has an SE gets the normal limits.
        `span` is the sum of the coefficients of a sum of rates, such as 35 for a TFR at ages 15-49.
        """
        estimate, se, n = float(estimate), float(se), float(n)
        if interval is None and support and self._by_design and not isnan(se):
            interval = self._design_limits(measure.interval, estimate, se, support, n / span)
        lower, upper = interval or plain_limits(estimate, self._quantile * se)
        if support and self.has_few_clusters(support):
            flags = (*flags, FEW_CLUSTERS)
        key = Key(*self._prefix, scenario, measure.name, term, measure.method(method))
        numbers = estimate, se, float(lower), float(upper), n
        self.rows.append(Estimate(key, *numbers, tuple(dict.fromkeys(flags)), measure))

    def adder(self, **shared: Any) -> Callable[..., None]:
        """`add`, with the keywords that several rows share."""
        return partial(self.add, **shared)

    def has_few_clusters(self, support: Support) -> bool:
        return 0 < support.clusters < self._least_clusters

    def _design_limits(
        self, scale: Interval, estimate: float, se: float, support: Support, base: float
    ) -> Limits | None:
        reach = t_quantile(support.freedom, self._confidence) * se
        match scale:
            case Interval.LOG if estimate == 0:
                return no_event_limits(base, self._confidence)
            case Interval.LOG:
                return log_limits(estimate, reach)
            case Interval.LOGIT if min(estimate, 1 - estimate) < ROUNDING:
                return all_or_none_limits(estimate, base, self._confidence)
            case Interval.LOGIT:
                return logit_limits(estimate, reach)
            case Interval.PLAIN:
                return plain_limits(estimate, reach)
        return None
