"""The one way that work is spread over processes. Results never depend on how many there are."""

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from threadpoolctl import threadpool_limits

from fertreport.executor.cluster import DaskBackend
from fertreport.executor.local import LocalBackend
from fertreport.executor.progress import Progress
from fertreport.settings.options import Options

Item = TypeVar("Item")
Result = TypeVar("Result")

# Starting workers costs about this much, so shorter work stays in the main process.
WORTH_SPREADING_SECONDS = 2.0


class Backend(Protocol):
    def submit(
        self, function: Callable[..., Result], *arguments: Any, heavy: bool, urgent: bool = False
    ) -> Future[Result]: ...

    def close(self) -> None: ...


class Executor:
    """Runs functions that can be imported by name, on arguments that can be pickled."""

    def __init__(self, backend: Backend | None = None, progress: Progress | None = None) -> None:
        self._backend = backend
        self._progress = progress or Progress(quiet=True)

    def submit_heavy(
        self, function: Callable[..., Result], *arguments: Any, urgent: bool = False
    ) -> Future[Result]:
        """Start a task that leaves its process swollen. An `urgent` one goes ahead of those that wait."""
        if self._backend:
            return self._backend.submit(_on_one_thread, function, *arguments, heavy=True, urgent=urgent)
        future: Future[Result] = Future()
        future.set_result(function(*arguments))
        return future

    def map(self, function: Callable[[Item], Result], items: Iterable[Item], stage: str) -> list[Result]:
        """`function` of each item, in order."""
        items = list(items)
        results: list[Result] = []
        with self._progress.stage(stage, len(items)) as advance:
            started = time.monotonic()
            while len(results) < len(items) and not self._should_spread(started, len(results), len(items)):
                results.append(function(items[len(results)]))
                advance()
            if self._backend:
                rest = items[len(results) :]
                for future in [self._backend.submit(_on_one_thread, function, i, heavy=False) for i in rest]:
                    results.append(future.result())
                    advance()
        return results

    def _should_spread(self, started: float, done: int, total: int) -> bool:
        if isinstance(self._backend, LocalBackend):
            # The first item also pays for imports, so it says little about the rest.
            remaining = (time.monotonic() - started) / done * (total - done) if done > 1 else 0
            return self._backend.jobs > 1 and remaining > WORTH_SPREADING_SECONDS
        return self._backend is not None


@contextmanager
def open_executor(options: Options, progress: Progress) -> Iterator[Executor]:
    from loky import cpu_count

    jobs = options.jobs or min(cpu_count(), 8)
    backend: Backend = DaskBackend(options.scheduler) if options.scheduler else LocalBackend(jobs)
    try:
        with threadpool_limits(1):
            yield Executor(backend, progress)
    finally:
        backend.close()


def _on_one_thread(function: Callable[..., Result], *arguments: Any) -> Result:
    # Threaded BLAS adds in an order that depends on the thread count, which would show in the last digit.
    with threadpool_limits(1):
        return function(*arguments)
