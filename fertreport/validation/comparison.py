"""Python's numbers set against R's, one check at a time."""

from collections.abc import Iterator, Mapping, Sequence
from math import isfinite, nan
from typing import Any

from fertreport.analyses.expectations import Check, Expectation
from fertreport.results.notes import Note, Phrase
from fertreport.results.rows import Key
from fertreport.results.verdicts import AGREES, DIFFERS, NOT_RUN, R_FAILED, STATISTICS, Comparison
from r_bridge import RError, RSession, RUnavailable

SWITCHED_OFF = RUnavailable("switched_off")


def run_check(check: Check, session: RSession | None) -> list[Comparison]:
    """Compare one check's numbers. With no session, validation is switched off."""
    if not check.expectations:
        return []
    if session is None:
        return _unanswered(check, *failure_verdict(SWITCHED_OFF))
    if check.call is None:
        return _unanswered(check, NOT_RUN, check.reason)
    try:
        answers = session.call(check.call)
    except (RUnavailable, RError) as error:
        return _unanswered(check, *failure_verdict(error))
    return list(_compare(check.expectations, answers))


def failure_verdict(error: RError | RUnavailable) -> tuple[str, Note]:
    if isinstance(error, RUnavailable):
        return NOT_RUN, Note(f"validation.reasons.{error.kind}", detail=error.detail)
    return R_FAILED, Note("validation.reasons.error", error=str(error))


def compare_number(
    key: Key, statistic: str, python: float, r: float, relative: float, absolute: float, function: str
) -> Comparison:
    """A number that only one side has differs. An infinity agrees only with itself."""
    if not isfinite(r):
        return Comparison(key, statistic, python, r, relative, AGREES if python == r else DIFFERS, function)
    scale = abs(r) or 1
    tolerance = max(relative, absolute / scale) if isfinite(absolute) else relative
    verdict = AGREES if abs(python - r) <= tolerance * scale else DIFFERS
    return Comparison(key, statistic, python, r, tolerance, verdict, function)


def _unanswered(check: Check, verdict: str, reason: Phrase) -> list[Comparison]:
    return [
        Comparison(each.key, each.statistic, each.python, nan, each.tolerance, verdict, "", reason)
        for each in check.expectations
    ]


def _compare(expectations: Sequence[Expectation], answers: Mapping[str, list[Any]]) -> Iterator[Comparison]:
    found = _by_statistic(answers)
    for key, statistic, python, tolerance, slack in expectations:
        r, r_slack, function = found.get((*key[3:], statistic), (nan, 0.0, ""))
        if isfinite(r) and isfinite(r_slack):
            yield compare_number(key, statistic, python, r, tolerance, max(slack, r_slack), function)
        else:
            reason = Note("validation.reasons.no_value")
            yield Comparison(key, statistic, python, nan, tolerance, R_FAILED, function, reason)


def _by_statistic(answers: Mapping[str, list[Any]]) -> dict[tuple[str, ...], tuple[float, float, str]]:
    """From the columns of either `answer()` or `rows()`."""
    names = list(zip(*(answers[column] for column in Key._fields[3:]), strict=True))
    functions = answers["r_function"]
    if "statistic" in answers:
        columns = [(answers["statistic"], answers["value"], answers["slack"])]
    else:
        columns = [
            ([each] * len(names), answers[each], answers.get(f"slack_{each}", [0] * len(names)))
            for each in STATISTICS
        ]
    return {
        (*name, statistic): (value, slack, function)
        for column in columns
        for name, function, statistic, value, slack in zip(names, functions, *column, strict=True)
    }
