"""Python's estimates set against R's: the rows of `validation.csv`, and the verdict drawn from them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import isfinite, isnan, nan
from typing import Any, NamedTuple

from fertreport.results import Estimate, Key
from r_bridge import RCall, RError, RSession, RUnavailable

AGREES, DIFFERS, R_FAILED, NOT_RUN = "agrees", "differs", "r-failed", "not-run"
# Rounding noise around a true zero, which no relative tolerance can absorb.
NOISE = 1e-13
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


class Comparison(NamedTuple):
    """`tolerance` is relative to R's value, and absolute where that is zero."""

    key: Key
    statistic: str
    python: float
    r: float
    tolerance: float
    verdict: str
    r_function: str
    reason: str = ""

    @property
    def relative_difference(self) -> float:
        return abs(self.python - self.r) / (abs(self.r) if abs(self.r) > NOISE else 1)


def run_check(check: Check, session: RSession | None) -> list[Comparison]:
    """Compare one check's numbers. With no session, validation is switched off."""
    if not check.expectations:
        return []
    if session is None or check.call is None:
        return _unanswered(check, NOT_RUN, check.reason if session else "validation was switched off")
    try:
        answers = session.call(check.call)
    except RUnavailable as error:
        return _unanswered(check, NOT_RUN, str(error))
    except RError as error:
        return _unanswered(check, R_FAILED, str(error))
    return list(_compare(check.expectations, answers))


def _unanswered(check: Check, verdict: str, reason: str) -> list[Comparison]:
    return [
        Comparison(each.key, each.statistic, each.python, nan, each.tolerance, verdict, "", reason)
        for each in check.expectations
    ]


def _compare(expectations: Sequence[Expectation], answers: dict[str, list[Any]]) -> Iterator[Comparison]:
    names = zip(
        *(answers[column] for column in ("scenario", "measure", "term", "method", "statistic")), strict=True
    )
    values = zip(answers["value"], answers["slack"], answers["r_function"], strict=True)
    found = dict(zip(names, values, strict=True))
    for key, statistic, python, tolerance, slack in expectations:
        r, r_slack, function = found.get((*key[3:], statistic), (nan, 0.0, ""))
        if not (isfinite(r) and isfinite(r_slack)):
            yield Comparison(key, statistic, python, nan, tolerance, R_FAILED, function, "R gave no value")
            continue
        scale = abs(r) or 1
        tolerance = max(tolerance, slack / scale, r_slack / scale)
        verdict = AGREES if abs(python - r) <= tolerance * scale else DIFFERS
        yield Comparison(key, statistic, python, r, tolerance, verdict, function)


@dataclass(frozen=True)
class Verdict:
    """How many comparisons ended each way, and why the first unanswered one has no answer."""

    agrees: int
    differs: int
    failed: int
    not_run: int
    reason: str

    @classmethod
    def of(cls, comparisons: Sequence[Comparison]) -> "Verdict":
        counts = Counter(each.verdict for each in comparisons)
        reason = next((each.reason for each in comparisons if each.reason), "")
        return cls(counts[AGREES], counts[DIFFERS], counts[R_FAILED], counts[NOT_RUN], reason)

    @property
    def unchecked(self) -> int:
        return self.failed + self.not_run

    @property
    def total(self) -> int:
        return self.agrees + self.differs + self.unchecked

    @property
    def all_agree(self) -> bool:
        return 0 < self.agrees == self.total
