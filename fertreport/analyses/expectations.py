"""What R is asked, and what it should find."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isnan
from typing import NamedTuple

from fertreport.results.rows import Estimate, Key
from fertreport.results.verdicts import NOISE
from r_bridge import RCall

# The root of a variance that is zero but for rounding.
ROOT_NOISE = 1e-7


class Expectation(NamedTuple):
    """One number that R must match: within `tolerance` times R's value, or within `slack` outright."""

    key: Key
    statistic: str
    python: float
    tolerance: float
    slack: float = NOISE


def expect(
    rows: Iterable[Estimate],
    tolerance: float,
    statistics: Sequence[str] = ("estimate", "se"),
    slack: float = NOISE,
) -> list[Expectation]:
    """Expectations for those of the rows' statistics that have a value."""
    return [
        Expectation(row.key, statistic, getattr(row, statistic), tolerance, slack)
        for row in rows
        for statistic in statistics
        if not isnan(getattr(row, statistic))
    ]


def expect_design(rows: Iterable[Estimate], tolerance: float) -> list[Expectation]:
    """The same for design-based estimates, whose variance can cancel to zero in a tiny group."""

    def is_zero_root(each: Expectation) -> bool:
        return (each.statistic == "se" or each.key.measure.endswith("_deft")) and each.python < ROOT_NOISE

    return [
        each._replace(slack=ROOT_NOISE) if is_zero_root(each) else each for each in expect(rows, tolerance)
    ]


@dataclass(frozen=True)
class Check:
    """A call to R and what it should find. R is given the call alone, never the expectations.

    The R function returns `answer()` rows (see `common.R`). A call of None cannot be made, for `reason`.
    """

    call: RCall | None
    expectations: Sequence[Expectation]
    reason: str = ""
