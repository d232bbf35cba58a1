"""The one way that work is spread over processes. Results never depend on how many there are."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from queue import LifoQueue
from typing import Any, Protocol, TypeVar

from threadpoolctl import threadpool_limits

from fertreport.errors import InputError
from fertreport.progress import Progress

Item = TypeVar("Item")
Result = TypeVar("Result")

# WeasyPrint does not give memory back, so a worker is replaced after this many heavy tasks.
HEAVY_TASKS_PER_WORKER = 6
# Starting workers costs about this much, so shorter work stays in the main process.
WORTH_SPREADING_SECONDS = 2.0


class Backend(Protocol):
    def submit(self, function: Callable[..., Result], *arguments: Any, heavy: bool) -> Future[Result]: ...

    def close(self) -> None: ...


class Executor:
    """Runs functions that can be imported by name, on arguments that can be pickled."""

    def __init__(self, backend: Backend | None = None, progress: Progress | None = None) -> None:
        self._backend = backend
        self._progress = progress or Progress(quiet=True)

    def submit_heavy(self, function: Callable[..., Result], *arguments: Any) -> Future[Result]:
        """Start a task that leaves its process swollen."""
        if self._backend:
            return self._backend.submit(_on_one_thread, function, *arguments, heavy=True)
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


class LocalBackend:
    """Worker processes that start when first needed. Each is driven by one thread."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._threads = ThreadPoolExecutor(jobs)
        self._workers = [_Worker() for _ in range(jobs)]
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def submit(self, function: Callable[..., Result], *arguments: Any, heavy: bool) -> Future[Result]:
        return self._threads.submit(self._run, function, arguments, heavy)

    def _run(self, function: Callable[..., Result], arguments: tuple[Any, ...], heavy: bool) -> Result:
        worker = self._idle.get()
        try:
            return worker.run(function, arguments, heavy)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.stop(for_good=True)
        self._threads.shutdown()


class _Worker:
    def __init__(self) -> None:
        self._pool: Any = None
        self._heavy_tasks = 0
        self._closed = False
        self._lock = threading.Lock()

    def run(self, function: Callable[..., Result], arguments: tuple[Any, ...], heavy: bool) -> Result:
        # Unlike multiprocessing, loky does not run the user's script again in each worker.
        from loky import BrokenProcessPool, ProcessPoolExecutor

        if self._heavy_tasks >= HEAVY_TASKS_PER_WORKER:
            self.stop()
        with self._lock:
            if self._closed:
                raise RuntimeError("the executor is closed")
            self._pool = self._pool or ProcessPoolExecutor(1, initializer=_follow, initargs=(os.getpid(),))
            self._heavy_tasks += heavy
            future = self._pool.submit(function, *arguments)
        try:
            return future.result()
        except BrokenProcessPool as error:
            cure = "The machine may have run out of memory. Try again with fewer --jobs."
            raise InputError("A worker process", "it was killed.", cure) from error

    def stop(self, for_good: bool = False) -> None:
        with self._lock:
            pool, self._pool, self._heavy_tasks = self._pool, None, 0
            self._closed |= for_good
        if pool:
            pool.shutdown(kill_workers=True)


@contextmanager
def open_executor(jobs: int | None, progress: Progress) -> Iterator[Executor]:
    from loky import cpu_count

    backend = LocalBackend(jobs or min(cpu_count(), 8))
    try:
        with threadpool_limits(1):
            yield Executor(backend, progress)
    finally:
        backend.close()


def _on_one_thread(function: Callable[..., Result], *arguments: Any) -> Result:
    # Threaded BLAS adds in an order that depends on the thread count, which would show in the last digit.
    with threadpool_limits(1):
        return function(*arguments)


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""
    import signal

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.3)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
