"""R reads the user's file and recomputes each analysis, in processes of its own, while Python estimates."""

from collections import deque
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import chain
from math import ceil
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from typing import Any, Self

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Recomputation
from fertreport.errors import InputError
from fertreport.readers.source import Source
from fertreport.results.check_record import CheckRecord, Omission, Validation
from fertreport.results.verdicts import Comparison
from fertreport.validation.handover import Handover
from fertreport.validation.rows import Answer, compare_counts, compare_rows, switched_off
from r_bridge import RCall, Record, RError, RSession, RUnavailable

GROUPS_IN_A_CALL = 12
MOST_REQUESTS = 20


class Recomputing:
    """Starts on entry. One R reads the file, and leaves a copy of its data for any second one.

    If not `active`, nothing is sent to R. A `session` is used in place of new ones, and is left open.
    """

    def __init__(
        self,
        job: Job,
        analyses: Sequence[Analysis[Any]],
        *,
        active: bool = True,
        processes: int = 2,
        session: RSession | None = None,
        sources: Mapping[str, Source] | None = None,
    ) -> None:
        self.job, self.analyses, self.active = job, analyses, active
        self.handover = Handover(
            job, {**job.data.sources, **(sources or {})}, [each.name for each in analyses]
        )
        self.asked = {analysis.name: analysis.recomputations(job) for analysis in analyses}
        self._answers: dict[str, list[Future[Answer]]] = {name: [] for name in self.asked}
        self._waiting: deque[tuple[RCall, Future[Answer]]] = deque()
        for name, recomputations in self.asked.items():
            for call in (call for each in recomputations for call in self._calls(each)):
                self._answers[name].append(Future())
                self._waiting.append((call, self._answers[name][-1]))
        self._counts: Future[Answer] = Future()
        self._stack = ExitStack()
        count = max(min(processes, len(self._waiting)), 1)
        self._own = [] if session else [RSession(job.study.r_timeout) for _ in range(count)]
        self._sessions = [session] if session else self._own
        self._threads: list[Thread] = []

    def __enter__(self) -> Self:
        if self.active and self._waiting:
            copy = None
            if len(self._sessions) > 1:
                scratch = TemporaryDirectory(prefix="fertreport-", ignore_cleanup_errors=True)
                copy = Path(self._stack.enter_context(scratch)) / "study.rds"
            first, *others = self._sessions
            read = RCall("study.R", "hold_study", {"settings": self.handover.settings, "copy": copy})
            self._threads = [Thread(target=self._assist, args=(each, copy), daemon=True) for each in others]
            self._threads.append(Thread(target=self._lead, args=(first, read, [*self._threads]), daemon=True))
            for thread in self._threads:
                thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._waiting.clear()
        for session in self._own:
            session.close()
        for thread in self._threads:
            thread.join()
        self._stack.close()

    def compare(
        self, outcomes: Mapping[str, Outcome[Any]], compared_one: Callable[[], object] = lambda: None
    ) -> Validation:
        """Waits for R's rows, and sets ours against them."""
        comparisons: list[Comparison] = []
        omissions: list[Omission] = []
        if self._threads:
            comparisons += compare_counts(self.job.data, self._counts.result())
        for analysis in self.analyses:
            results = outcomes[analysis.name].results
            if self.active:
                answers = [each.result() for each in self._answers[analysis.name]]
                own, omitted = compare_rows(analysis, results, answers)
            else:
                own, omitted = switched_off(results)
            comparisons += own
            omissions += omitted
            compared_one()
        versions = {name: version for each in self._sessions for name, version in [*each.versions.items()]}
        # Which R loaded a package first varies from run to run, and the reports must not.
        versions = dict(
            sorted(versions.items(), key=lambda each: (each[0] not in ("R", "rpy2"), each[0].lower()))
        )
        raw_columns = tuple(dict.fromkeys(self.handover.raw_columns.values()))
        record = replace(CheckRecord.of(comparisons), omissions=tuple(omissions), versions=versions)
        return Validation(
            comparisons, replace(record, raw_columns=raw_columns, from_file=bool(self._threads))
        )

    def told(self, files: Sequence[Path]) -> list[RCall]:
        """What R was told about these files, or all that it might ask if it has not read them."""
        if not self._threads or isinstance(self._counts.result(), Exception):
            self.handover.foresee(files)
        return [call for _, call in sorted(self.handover.told.items())]

    def _calls(self, recomputation: Recomputation) -> list[RCall]:
        groups = len(self.job.data.groups)
        parts = min(groups, max(2, ceil(groups / GROUPS_IN_A_CALL))) if recomputation.split else 1
        return [r_call(recomputation, part + 1, parts) for part in range(parts)]

    def _lead(self, session: RSession, read: RCall, assistants: Sequence[Thread]) -> None:
        """Every future gets an answer, whatever happens: a failure in R must cost the checks alone."""
        self._ask(session, RCall("study.R", "forget", {}))
        counts = self._ask(session, read)
        self._counts.set_result(counts)
        if not isinstance(counts, Exception):
            self._work(session)
            for thread in assistants:
                if self._waiting:
                    thread.join()
        failure = counts if isinstance(counts, Exception) else session.lost
        with suppress(IndexError):
            while failure:
                self._waiting.popleft()[1].set_result(failure)

    def _assist(self, session: RSession, copy: Path | None) -> None:
        packages = {name: None for each in chain(*self.asked.values()) for name in each.packages}
        self._ask(session, RCall("study.R", "warm_up", {}, tuple(packages)))
        if isinstance(self._counts.result(), Exception):
            return
        if not isinstance(self._ask(session, RCall("study.R", "hold_copy", {"copy": copy})), Exception):
            self._work(session)

    def _work(self, session: RSession) -> None:
        with suppress(IndexError):
            while not session.lost:
                call, answer = self._waiting.popleft()
                answer.set_result(self._ask(session, call))

    def _ask(self, session: RSession, call: RCall) -> Answer:
        try:
            for _ in range(MOST_REQUESTS):
                if "asks" not in (answer := session.call(call)):
                    return answer
                session.call(self.handover.answer(answer))
            return RError("R kept asking for more of the file")
        except (RError, RUnavailable) as error:
            return error
        except InputError as error:
            return RError(" ".join(str(error).split()))
        except Exception as error:
            return RError(f"{type(error).__name__}: {error}")


def r_call(recomputation: Recomputation, part: int = 1, parts: int = 1) -> RCall:
    arguments = {
        "script": recomputation.script,
        "fun": recomputation.function,
        "arguments": Record(recomputation.arguments),
        "part": [part, parts],
    }
    return RCall("study.R", "recompute", arguments, recomputation.packages)


def validate(
    job: Job,
    outcomes: Mapping[Analysis[Any], Outcome[Any]],
    session: RSession | None = None,
    source: Source | None = None,
    births: Source | None = None,
) -> Validation:
    """Check finished outcomes. `source` and `births` stand in for the files that the study names."""
    sources = {role: each for role, each in (("women", source), ("births", births)) if each}
    with Recomputing(job, list(outcomes), session=session, sources=sources) as recomputing:
        return recomputing.compare({analysis.name: outcome for analysis, outcome in outcomes.items()})
