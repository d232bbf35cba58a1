"""Python's estimates set against R's."""

from collections.abc import Iterator, Sequence
from math import isfinite, nan
from typing import Any

from fertreport.analyses.expectations import Check, Expectation
from fertreport.results.verdicts import AGREES, DIFFERS, NOT_RUN, R_FAILED, Comparison
from r_bridge import RError, RSession, RUnavailable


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
