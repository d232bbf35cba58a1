"""Starts the R worker, sends it calls, and gives up on it when it dies or hangs."""

import os
import pickle
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from queue import Empty, SimpleQueue
from tempfile import TemporaryDirectory
from threading import Thread
from typing import Any, Self

from r_bridge.call import RCall, RError, RUnavailable
from r_bridge.installation import find_r, r_environment

# With room to start in, R collects garbage less often. Compiling vectorised code costs more than it saves.
R_SETTINGS = {"R_NSIZE": "3M", "R_VSIZE": "128M", "R_ENABLE_JIT": "0"}
# Or else glibc keeps what R has freed of its long vectors.
R_SETTINGS["MALLOC_MMAP_THRESHOLD_"] = str(2**21)


class RSession:
    """R starts at the first call. Once it is lost, every later call fails at once with the same reason."""

    def __init__(self, timeout: float = 300) -> None:
        self.timeout = timeout
        self.versions: dict[str, str] = {}
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch: TemporaryDirectory[str] | None = None
        self._replies: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        self.lost: RUnavailable | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    def start(self) -> None:
        if self.lost:
            raise RUnavailable(self.lost.kind, self.lost.detail)
        if self._process:
            return
        if (program := find_r()) is None:
            raise self._lose("no_r")
        if find_spec("rpy2") is None:
            raise self._lose("no_rpy2")
        # A killed R cannot remove its temporary folder, so it gets one that we remove.
        self._scratch = TemporaryDirectory(prefix="r_bridge-", ignore_cleanup_errors=True)
        search_path = [str(Path(__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "r_bridge.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=R_SETTINGS
            | r_environment(program)
            | {
                "PYTHONPATH": os.pathsep.join(search_path),
                "TMPDIR": self._scratch.name,
                "OPENBLAS_NUM_THREADS": "1",
            },
        )
        if self.lost:
            # Another thread closed the session while the process was starting.
            raise self._lose(self.lost.kind)
        Thread(target=self._listen, args=(self._process,), daemon=True).start()
        self.versions |= self._reply()

    def call(self, call: RCall) -> dict[str, list[Any]]:
        """The data.frame that the function returns, as lists by column."""
        self.start()
        # A stopped worker would block the write, so the write must not hold up the timeout.
        Thread(target=self._send, args=(pickle.dumps(call, pickle.HIGHEST_PROTOCOL),), daemon=True).start()
        columns, versions = self._reply()
        self.versions |= versions
        return columns

    def close(self) -> None:
        self.lost = self.lost or RUnavailable("closed")
        if process := self._process:
            process.kill()
            process.wait()
            with suppress(OSError):
                assert process.stdin
                process.stdin.close()
        if self._scratch:
            self._scratch.cleanup()

    def _send(self, message: bytes) -> None:
        assert self._process and self._process.stdin
        with suppress(OSError, ValueError):  # The listener reports a dead worker.
            self._process.stdin.write(message)
            self._process.stdin.flush()

    def _listen(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdout
        with process.stdout, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._replies.put(pickle.load(process.stdout))
        self._replies.put(("lost", ("stopped",)))

    def _reply(self) -> Any:
        try:
            kind, content = self._replies.get(timeout=self.timeout)
        except Empty:
            raise self._lose("timeout", f"{self.timeout:g}") from None
        if kind == "lost":
            raise self._lose(*content)
        if kind == "lacking":
            raise RUnavailable("no_package", content)
        if kind == "error":
            raise RError(content)
        return content

    def _lose(self, kind: str, detail: str = "") -> RUnavailable:
        self.lost = RUnavailable(kind, detail)
        self.close()
        return RUnavailable(kind, detail)
