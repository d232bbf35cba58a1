"""What a run says while it works: a bar on a terminal, plain lines in a log, or nothing."""

import codecs
import sys
import time
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from threading import Lock
from typing import Any

LOG_INTERVAL_SECONDS = 10
NEAREST_LETTERS = "fertreport-nearest"
PLAIN_SIGNS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("“”«»", '"'),
    **dict.fromkeys("‘’", "'"),
    "≤": "<=",
    "≥": ">=",
    "×": "x",
    "→": "->",
    "†": "+",
}


def _nearest_letters(error: UnicodeError) -> tuple[str, int]:
    """For what an encoding lacks: a plain sign, the letter without its accents, or its number."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letter = error.object[error.start]
    plain = (
        PLAIN_SIGNS.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    )
    return plain or letter.encode("ascii", "backslashreplace").decode(), error.start + 1


codecs.register_error(NEAREST_LETTERS, _nearest_letters)


def forgive_encodings() -> None:
    """Windows gives redirected output a code page such as 1252. No message may fail for that."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors=NEAREST_LETTERS)


def _print(message: str) -> None:
    """A program that calls the API keeps its streams as they are, so the message is fitted to them."""
    encoding = getattr(sys.stderr, "encoding", None) or "utf-8"
    print(message.encode(encoding, NEAREST_LETTERS).decode(encoding), file=sys.stderr, flush=True)


class Progress:
    def __init__(self, quiet: bool = False) -> None:
        self.quiet = quiet
        self._bars: Any = None
        self._lock = Lock()

    def say(self, message: str) -> None:
        if not self.quiet:
            _print(message)

    def warn(self, message: str) -> None:
        """Said even when quiet, since the output is not what was asked for."""
        _print(message)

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
