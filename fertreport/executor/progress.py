"""What a run says while it works: a bar on a terminal, plain lines in a log, or nothing."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock
from typing import Any

LOG_INTERVAL_SECONDS = 10


class Progress:
    def __init__(self, quiet: bool = False) -> None:
        self.quiet = quiet
        self._bars: Any = None
        self._lock = Lock()

    def say(self, message: str) -> None:
        if not self.quiet:
            print(message, file=sys.stderr, flush=True)

    def warn(self, message: str) -> None:
        """Said even when quiet, since the output is not what was asked for."""
        print(message, file=sys.stderr, flush=True)

    @contextmanager
    def stage(self, name: str, steps: int) -> Iterator[Callable[[], None]]:
        """Yields the function to call after each step. Stages may overlap."""
        if self.quiet or not steps:
            yield lambda: None
        else:
            with (self._bar if sys.stderr.isatty() else self._lines)(name, steps) as advance:
                yield advance

    @contextmanager
    def _lines(self, name: str, steps: int) -> Iterator[Callable[[], None]]:
        done, last_said = 0, time.monotonic()

        def advance() -> None:
            nonlocal done, last_said
            with self._lock:
                done += 1
                if done == steps or time.monotonic() - last_said > LOG_INTERVAL_SECONDS:
                    last_said = time.monotonic()
                    self.say(f"{name}: {done:,} of {steps:,}")

        yield advance

    @contextmanager
    def _bar(self, name: str, steps: int) -> Iterator[Callable[[], None]]:
        from rich import progress
        from rich.console import Console

        outermost = self._bars is None
        if outermost:
            columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn())
            self._bars = progress.Progress("{task.description}", *columns, console=Console(stderr=True))
            self._bars.start()
        bars = self._bars
        task = bars.add_task(name, total=steps)
        try:
            yield lambda: bars.advance(task)
        finally:
            if outermost:
                bars.stop()
                self._bars = None
