"""`checks.json`: what the reports say of R's check, so that none of them need read `validation.csv`."""

import json
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import isfinite, isnan
from pathlib import Path

from pydantic import TypeAdapter
from pydantic_core import to_json

from fertreport.errors import InputError
from fertreport.results.notes import Note, Phrase
from fertreport.results.storable import Keyed
from fertreport.results.verdicts import (
    AGREES,
    COUNTS,
    DIFFERS,
    NOT_RUN,
    R_FAILED,
    STATISTICS,
    Comparison,
    Verdict,
)

CHECKS = "checks.json"
MOST_PROBLEMS = 200


@dataclass(frozen=True)
class Tally:
    """One group's comparisons in one analysis, by one R function. `reason` is why any have no answer.

    `numbers` counts those that are of a number in `results.csv`, and `confirmed` those of them that agree.
    """

    analysis: str
    by: str
    group: str
    r_function: str
    reason: Phrase
    agrees: int
    differs: int
    failed: int
    not_run: int
    numbers: int
    confirmed: int
    largest_difference: float


@dataclass(frozen=True)
class Omission:
    """Some numbers of one group's rows that R is not held to."""

    analysis: str
    by: str
    group: str
    reason: Phrase
    count: int


@dataclass(frozen=True)
class CheckRecord:
    """`problems` are each group's first. `raw_columns` tells of the files that R did not open itself.

    `from_file` marks a study: R started from its data, and every number is in a tally or an omission.
    """

    tallies: tuple[Tally, ...] = ()
    problems: tuple[Comparison, ...] = ()
    omissions: tuple[Omission, ...] = ()
    raw_columns: tuple[Note, ...] = ()
    versions: Keyed[str, str] = field(default_factory=dict)
    from_file: bool = False

    @classmethod
    def of(cls, comparisons: Iterable[Comparison]) -> "CheckRecord":
        alike: dict[tuple[str, str, str, str, Phrase], list[Comparison]] = defaultdict(list)
        for each in comparisons:
            key = each.key
            alike[key.analysis, key.by, key.group, each.r_function, each.reason].append(each)
        problems: dict[Hashable, list[Comparison]] = defaultdict(list)
        for (_, *group, _, _), members in alike.items():
            problems[tuple(group)] += (each for each in members if each.verdict in (DIFFERS, R_FAILED))
        first = (sorted(own, key=lambda each: each.verdict)[:MOST_PROBLEMS] for own in problems.values())
        return cls(
            tuple(_tally(*each) for each in alike.items()), tuple(each for own in first for each in own)
        )

    @cached_property
    def verdict(self) -> Verdict:
        return verdict_of(self.tallies, self.omissions)

    def of_groups(self, groups: Iterable[Hashable]) -> "CheckRecord":
        """The part that concerns some groups, each a pair of its `by` and its name."""
        parts = [self._by_group[group] for group in groups if group in self._by_group]
        tallies, problems, omissions = (tuple(each for part in parts for each in part[at]) for at in range(3))
        return replace(self, tallies=tallies, problems=problems, omissions=omissions)  # type: ignore[arg-type]

    @cached_property
    def _by_group(self) -> Mapping[Hashable, tuple[list[Tally], list[Comparison], list[Omission]]]:
        parts: dict[Hashable, tuple[list[Tally], list[Comparison], list[Omission]]]
        parts = defaultdict(lambda: ([], [], []))
        for tally in self.tallies:
            parts[tally.by, tally.group][0].append(tally)
        for problem in self.problems:
            parts[problem.key[1:3]][1].append(problem)
        for omission in self.omissions:
            parts[omission.by, omission.group][2].append(omission)
        return dict(parts)

    def withdrawn(self, reason: Note) -> "CheckRecord":
        """The same, with no claim of agreement."""
        tallies = (
            replace(each, agrees=0, confirmed=0, not_run=each.not_run + each.agrees, reason=reason)
            for each in self.tallies
        )
        return replace(self, tallies=tuple(tallies))


@dataclass(frozen=True)
class Validation:
    comparisons: Sequence[Comparison]
    record: CheckRecord


def verdict_of(tallies: Sequence[Tally], omissions: Sequence[Omission] = ()) -> Verdict:
    return Verdict(
        agrees=sum(each.agrees for each in tallies),
        differs=sum(each.differs for each in tallies),
        failed=sum(each.failed for each in tallies),
        not_run=sum(each.not_run for each in tallies),
        reason=next((each.reason for each in tallies if each.reason), ""),
        numbers=sum(each.numbers for each in tallies) + sum(each.count for each in omissions),
        confirmed=sum(each.confirmed for each in tallies),
    )


def _tally(where: tuple[str, str, str, str, Phrase], members: Sequence[Comparison]) -> Tally:
    counts = Counter(each.verdict for each in members)
    numbers = [each.verdict for each in members if each.statistic in STATISTICS and not isnan(each.python)]
    if where[0] == COUNTS:
        numbers = []
    largest = max(filter(isfinite, (each.relative_difference for each in members)), default=0.0)
    verdicts = counts[AGREES], counts[DIFFERS], counts[R_FAILED], counts[NOT_RUN]
    return Tally(*where, *verdicts, len(numbers), numbers.count(AGREES), largest)


def store_record(record: CheckRecord, folder: Path) -> None:
    plain = TypeAdapter(CheckRecord).dump_python(record)
    (folder / CHECKS).write_bytes(to_json(plain, inf_nan_mode="strings") + b"\n")


def load_record(folder: Path) -> CheckRecord:
    path, cure = folder / CHECKS, "Put back the file that fertreport wrote, or run the study again."
    try:
        return TypeAdapter(CheckRecord).validate_python(json.loads(path.read_bytes()))
    except OSError as error:
        raise InputError(str(path), f"{error.strerror}.", cure) from error
    except (ValueError, RecursionError) as error:
        raise InputError(str(path), "this is not as fertreport wrote it.", cure) from error
