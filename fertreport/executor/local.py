"""Worker processes on this machine."""

import gc
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from multiprocessing import resource_tracker
from queue import LifoQueue
from typing import Any, TypeVar

from fertreport.errors import InputError

Result = TypeVar("Result")

# WeasyPrint does not give memory back, so a worker is replaced after this much heavy work.
# It is counted in time, since ten long reports swell a worker and hundreds of fact sheets do not.
HEAVY_SECONDS_PER_WORKER = 60.0
WORTH_COLLECTING_SECONDS = 1.0
# One report grows a worker by what loky takes for a leak, and it would warn the user of each restart.
ENVIRONMENT = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}


class LocalBackend:
    """Worker processes that start when first needed. Each is driven by one thread."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._earlier_threads = set(threading.enumerate())
        self._threads = ThreadPoolExecutor(jobs)
        self._workers = [_Worker() for _ in range(jobs)]
        self._waiting: deque[tuple[Future[Any], Callable[..., Any], tuple[Any, ...], bool]] = deque()
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def submit(
        self, function: Callable[..., Result], *arguments: Any, heavy: bool, urgent: bool = False
    ) -> Future[Result]:
        future: Future[Result] = Future()
        enqueue = self._waiting.appendleft if urgent else self._waiting.append
        enqueue((future, function, arguments, heavy))
        self._threads.submit(self._run_next)
        return future

    def _run_next(self) -> None:
        future, function, arguments, heavy = self._waiting.popleft()
        if not future.set_running_or_notify_cancel():
            return
        worker = self._idle.get()
        try:
            future.set_result(worker.run(function, arguments, heavy))
        except BaseException as error:
            future.set_exception(error)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.stop(for_good=True)
        self._threads.shutdown()
        for future, *_ in self._waiting:
            future.cancel()
        # loky leaves these running. Cut off at exit, one would make it warn of a leaked semaphore.
        for thread in set(threading.enumerate()) - self._earlier_threads:
            if thread.name == "QueueFeederThread":
                thread.join(timeout=1)


class _Worker:
    def __init__(self) -> None:
        self._pool: Any = None
        self._heavy_seconds = 0.0
        self._closed = False
        self._lock = threading.Lock()

    def run(self, function: Callable[..., Result], arguments: tuple[Any, ...], heavy: bool) -> Result:
        # Unlike multiprocessing, loky does not run the user's script again in each worker.
        from loky import BrokenProcessPool, ProcessPoolExecutor

        if self._heavy_seconds >= HEAVY_SECONDS_PER_WORKER:
            self.stop()
        with self._lock:
            if self._closed:
                raise RuntimeError("the executor is closed")
            self._pool = self._pool or ProcessPoolExecutor(
                1, initializer=_follow, initargs=(os.getpid(),), env=ENVIRONMENT
            )
            if sys.platform != "win32":
                # A new worker inherits this thread's mask, so Ctrl-C cannot catch it while it starts.
                # Starting the tracker clears the mask, so that must not be left to `submit`.
                resource_tracker.ensure_running()
                signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            future = self._pool.submit(_call, function, arguments, heavy)
        started = time.monotonic()
        try:
            return future.result()
        except BrokenProcessPool as error:
            cure = "The machine may have run out of memory. Try again with fewer --jobs."
            raise InputError("A worker process", "it was killed.", cure) from error
        finally:
            if heavy:
                self._heavy_seconds += time.monotonic() - started

    def stop(self, for_good: bool = False) -> None:
        with self._lock:
            pool, self._pool, self._heavy_seconds = self._pool, None, 0
            self._closed |= for_good
        if pool:
            pool.shutdown(kill_workers=True)


def _call(function: Callable[..., Result], arguments: tuple[Any, ...], heavy: bool) -> Result:
    if not heavy:
        return function(*arguments)
    # Laying out pages makes millions of objects that live to its end. Collecting meanwhile costs a third.
    gc.disable()
    started = time.monotonic()
    try:
        return function(*arguments)
    finally:
        gc.enable()
        if time.monotonic() - started > WORTH_COLLECTING_SECONDS:
            gc.collect()


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does, even if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.3)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
