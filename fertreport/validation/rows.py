"""An analysis's rows set against R's. A row, number or flag that only one side has is a difference."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import isnan, nan
from typing import Any, NamedTuple, TypeAlias

from fertreport.analyses.base import Analysis
from fertreport.analyses.expectations import EXACT
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.check_record import Omission
from fertreport.results.groups import TOTAL
from fertreport.results.notes import Note, Phrase
from fertreport.results.rows import Estimate, Key
from fertreport.results.verdicts import AGREES, COUNTS, DIFFERS, R_FAILED, STATISTICS, Comparison
from fertreport.validation.comparison import SWITCHED_OFF, compare_number, failure_verdict
from r_bridge import RError, RUnavailable

# The columns of R's `rows()`, or what came in their place.
Answer: TypeAlias = Mapping[str, list[Any]] | RError | RUnavailable
ANY = "*"
# The statistic of a row that holds no number and no flag.
ROW = "row"


class RRow(NamedTuple):
    numbers: Sequence[float]
    slacks: Sequence[float]
    flags: Sequence[str]
    function: str


NO_ROW = RRow((nan,) * len(STATISTICS), (0,) * len(STATISTICS), (), "")


class Failures:
    """Where R could not say which rows there should be: in a whole call, or in what `failed_rows` marks."""

    def __init__(self) -> None:
        self.everywhere: tuple[str, Phrase] | None = None
        self.marked: dict[tuple[str, ...], list[tuple[tuple[str, ...], Note]]] = defaultdict(list)

    def of(self, key: Key) -> tuple[str, Phrase] | None:
        for pattern, reason in self.marked.get(key[1:3], ()):
            if all(wanted in (ANY, own) for wanted, own in zip(pattern, key[3:], strict=True)):
                return R_FAILED, reason
        return self.everywhere


def compare_rows(
    analysis: Analysis[Any], results: Iterable[Estimate], answers: Iterable[Answer]
) -> tuple[list[Comparison], list[Omission]]:
    found, failures = _r_rows(analysis.name, answers)
    comparisons: list[Comparison] = []
    omitted: Counter[tuple[str, str, Note]] = Counter()
    ours = {row.key: row for row in results}
    only_in_r = (Estimate(key, nan) for key in found if key not in ours)
    for row in (*ours.values(), *only_in_r):
        key = row.key
        theirs = found.get(key, NO_ROW)
        failure = failures.of(key) if theirs is NO_ROW else None
        one_sided = theirs is NO_ROW or key not in ours
        for statistic, python, r, slack in _pairs(row, theirs) or _bare(key in ours, one_sided):
            if reason := analysis.unchecked(row, statistic):
                omitted[key.by, key.group, reason] += statistic in STATISTICS and not isnan(python)
                continue
            relative, absolute = analysis.tolerance(row, statistic) if statistic in STATISTICS else EXACT
            if failure:
                verdict, why = failure
                comparisons.append(Comparison(key, statistic, python, nan, relative, verdict, "", why))
            else:
                allowed = max(absolute, slack)
                comparisons.append(
                    compare_number(key, statistic, python, r, relative, allowed, theirs.function)
                )
    return comparisons, [Omission(analysis.name, *where, count) for where, count in omitted.items() if count]


def switched_off(results: Iterable[Estimate]) -> tuple[list[Comparison], list[Omission]]:
    """Only the estimates and their errors are listed, since a line for every number would say no more."""
    verdict, why = failure_verdict(SWITCHED_OFF)
    comparisons = []
    others: Counter[tuple[str, str, str]] = Counter()
    for key, estimate, se, lower, upper, n, *_ in results:
        for statistic, value in (("estimate", estimate), ("se", se)):
            if not isnan(value):
                comparisons.append(Comparison(key, statistic, value, nan, EXACT.relative, verdict, "", why))
        others[key[:3]] += 3 - isnan(lower) - isnan(upper) - isnan(n)
    return comparisons, [Omission(*where, why, count) for where, count in others.items()]


def _pairs(row: Estimate, theirs: RRow) -> list[tuple[str, float, float, float]]:
    """Each number and flag that either side has: its name, our value, R's, and R's allowance."""
    pairs = [
        each
        for each in zip(STATISTICS, row[1:6], theirs.numbers, theirs.slacks, strict=True)
        if not (isnan(each[1]) and isnan(each[2]))
    ]
    for flag in dict.fromkeys((*row.flags, *theirs.flags)):
        pairs.append((flag, float(flag in row.flags), float(flag in theirs.flags), 0))
    return pairs


def _bare(is_ours: bool, one_sided: bool) -> list[tuple[str, float, float, float]]:
    return [(ROW, float(is_ours), float(not is_ours), 0)] if one_sided else []


def _r_rows(analysis: str, answers: Iterable[Answer]) -> tuple[dict[Key, RRow], Failures]:
    found: dict[Key, RRow] = {}
    failures = Failures()
    for answer in answers:
        if isinstance(answer, Exception):
            failures.everywhere = failures.everywhere or failure_verdict(answer)
            continue
        for key, row, failed in _unpacked(analysis, answer):
            if failed:
                failures.marked[key[1:3]].append((key[3:], Note("validation.reasons.error", error=failed)))
            elif found.setdefault(key, row) is not row:
                # Neither of two rows with one key can be trusted.
                found[key] = NO_ROW._replace(function="duplicated")
    return found, failures


def _unpacked(analysis: str, answer: Mapping[str, list[Any]]) -> Iterator[tuple[Key, RRow, str]]:
    keys = zip(*(answer[name] for name in Key._fields[1:]), strict=True)
    numbers = zip(*(answer[name] for name in STATISTICS), strict=True)
    slacks = zip(*(answer.get(f"slack_{name}", [0] * len(answer["n"])) for name in STATISTICS), strict=True)
    columns = answer["flags"], answer["r_function"], answer["failed"]
    for key, own, slack, flags, function, failed in zip(keys, numbers, slacks, *columns, strict=True):
        yield Key(analysis, *key), RRow(own, slack, flags.split(";") if flags else (), function), failed


def data_counts(data: Dataset) -> list[Estimate]:
    """The survey's women, births, clusters and strata, as rows that are in no results."""
    if not isinstance(data, Survey):
        return []
    counts = {
        "women": len(data),
        "clusters": len(data.design.stratum),
        "strata": len(data.design.stratum_sizes),
    }
    if data.births is not None:
        counts["births"] = len(data.births.date)
    return [Estimate(Key(COUNTS, *TOTAL, "", name, "", "count"), float(n)) for name, n in counts.items()]


def compare_counts(data: Dataset, answer: Answer) -> list[Comparison]:
    found, failures = _r_rows(COUNTS, [answer])
    comparisons = []
    for key, python, *_ in data_counts(data):
        theirs = found.get(key, NO_ROW)
        verdict, why = failures.of(key) or (AGREES if python == theirs.numbers[0] else DIFFERS, "")
        comparisons.append(
            Comparison(key, "estimate", python, theirs.numbers[0], 0, verdict, theirs.function, why)
        )
    return comparisons
