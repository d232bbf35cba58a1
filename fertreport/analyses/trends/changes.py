"""The rows of a difference between two independent samples, and of its test."""

from collections.abc import Mapping
from math import hypot, isnan, nan, sqrt
from typing import NamedTuple

import numpy as np

from fertreport.analyses.base import Job
from fertreport.analyses.earlier import Schedule
from fertreport.analyses.recorder import estimate_flags, total_flags, total_size_flags
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.intervals import Limits, Support, t_test
from fertreport.results.groups import Group
from fertreport.results.measures.trends import STORED, Compared
from fertreport.results.rows import FEW_CLUSTERS, INCOMPLETE, NO_EXPOSURE, ONE_CLUSTER, TOO_FEW, Estimate


class Side(NamedTuple):
    """One survey's estimate. `limits` are given if they do not follow from the standard error."""

    estimate: float
    se: float
    n: float
    flags: tuple[str, ...]
    support: Support
    span: float = 1
    limits: Limits | None = None

    @classmethod
    def of_row(cls, row: Estimate, support: Support) -> "Side":
        return cls(row.estimate, row.se, row.n, row.flags, support, limits=(row.lower, row.upper))

    @classmethod
    def of_age(cls, schedule: Schedule, at: int, limits: tuple[int, int]) -> "Side":
        rate, se, n = schedule.rates[at], sqrt(schedule.variance[at]), schedule.years[at]
        return cls(rate, se, n, estimate_flags(rate, se, n, limits), schedule.supports[at])

    @classmethod
    def of_total(cls, schedule: Schedule, first: int, ages: AgeGroups, limits: tuple[int, int]) -> "Side":
        """The sum over `ages`, which begin at the schedule's age group `first`."""
        used = slice(first, first + len(ages))
        years, widths = schedule.years[used], ages.widths
        total = np.nansum(widths * schedule.rates[used]) if years.any() else nan
        is_measurable = not np.isnan(schedule.variance[used]).all()
        variance = widths @ schedule.covariance[used, used] @ widths if is_measurable else nan
        se = float(np.sqrt(np.maximum(variance, 0)))
        if isnan(se) and np.count_nonzero(years) == np.count_nonzero(schedule.years):
            se = schedule.total_se
        flags = total_size_flags(years, ages, limits, in_window=True)
        flags += estimate_flags(total, 0 if is_measurable else nan)
        flags += () if years.all() else (INCOMPLETE,)
        return cls(total, se, years.sum(), flags, schedule.support, widths.sum())


class Changes(NamedTuple):
    """Makes the rows of one earlier survey. Those of its estimates that are `stored` say so."""

    job: Job
    scenario: str
    stored: bool

    def rows(
        self, measures: Compared, term: str, sides: Mapping[Group, tuple[Side, Side]], tested: bool = True
    ) -> list[Estimate]:
        """`sides` are (earlier, later) for the groups of one column, over which the tests are corrected."""
        recorders = [self.job.recorder("trends", group) for group in sides]
        tests = []
        for record, (then, now) in zip(recorders, sides.values(), strict=True):
            add = record.adder(term=term, scenario=self.scenario)
            for measure, side, marks in (
                (measures.earlier, then, (STORED,) if self.stored else ()),
                (measures.later, now, ()),
            ):
                support = None if side.limits else side.support
                flags = (*side.flags, *marks)
                add(
                    measure,
                    side.estimate,
                    side.se,
                    interval=side.limits,
                    support=support,
                    n=side.n,
                    span=side.span,
                    flags=flags,
                )
            both = [each for row in record.rows for each in row.flags]
            flags = total_flags([both])
            flags += tuple(
                each for each in (NO_EXPOSURE, ONE_CLUSTER, INCOMPLETE, FEW_CLUSTERS) if each in both
            )
            change, se = now.estimate - then.estimate, hypot(now.se, then.se)
            support = now.support.lesser(then.support)
            add(measures.change, change, se, support=support, n=min(now.n, then.n), flags=flags)
            flags = record.rows[-1].flags
            # With no events a side seems free of error, and a test would be too bold.
            is_sound = not {TOO_FEW, INCOMPLETE, FEW_CLUSTERS} & set(flags) and 0 not in (
                now.estimate,
                then.estimate,
            )
            tests.append((add, t_test(change, se, support.freedom) if is_sound else nan, flags))
        if tested:
            for (add, p, flags), corrected in zip(tests, holm([p for _, p, _ in tests]), strict=True):
                add(measures.p, p, flags=flags)
                add(measures.p, corrected, method="holm", flags=flags)
        return [row for record in recorders for row in record.rows]


def holm(p: list[float]) -> list[float]:
    """Among the tests that were made. Unlike tests against the rest, two groups here make two tests."""
    adjusted = np.array(p, float)
    rising = np.argsort(adjusted)[: np.count_nonzero(~np.isnan(adjusted))]
    adjusted[rising] = np.minimum(np.maximum.accumulate(adjusted[rising] * np.arange(len(rising), 0, -1)), 1)
    return adjusted.tolist()
