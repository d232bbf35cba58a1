"""Takes a study, or the parts of a simulation or replication, through R and into any export."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from typing import Any, TypeAlias

from fertreport.analyses.base import Outcome
from fertreport.analyses.expectations import Check
from fertreport.executor.progress import Progress
from fertreport.output.r_export import Export
from fertreport.results.check_record import CheckRecord, Validation
from fertreport.validation.comparison import run_check
from fertreport.validation.recomputing import Recomputing
from r_bridge import RSession

# Each part's checks are made lazily, since they hold copies of data.
Parts: TypeAlias = Mapping[Hashable, Callable[[], Iterable[Check]]]
StudyCheck: TypeAlias = Callable[[Export | None, Progress], Validation]


def check_study(
    r: Recomputing, outcomes: Mapping[str, Outcome[Any]], export: Export | None, progress: Progress
) -> Validation:
    with closing(r), progress.stage("Checking in R", len(outcomes) if r.active else 0) as checked_one:
        validation = r.compare(outcomes, checked_one)
    if export:
        export.add_study(r, outcomes)
    return validation


def check_parts(parts: Parts, timeout: float | None, export: Export | None, progress: Progress) -> Validation:
    """With no `timeout`, nothing is sent to R."""
    comparisons = []
    with (
        RSession(timeout or 0) as session,
        progress.stage("Checking in R", len(parts) if timeout else 0) as done,
    ):
        for checks in parts.values():
            for check in checks():
                if export:
                    export.add(check)
                comparisons += run_check(check, session if timeout else None)
            done()
    return Validation(comparisons, replace(CheckRecord.of(comparisons), versions=session.versions))
